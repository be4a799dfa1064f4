"""How complete and how sound a dataset is."""
