"""The graph over linear elements, and how it joins the graph of sections."""
