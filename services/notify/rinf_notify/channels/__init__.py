"""Where a subscription's alerts are sent, besides the inbox."""

from rinf_notify.channels.models import Channels, ChannelsView
from rinf_notify.channels.store import read_channels, read_channels_of, store_channels

__all__ = ["Channels", "ChannelsView", "read_channels", "read_channels_of", "store_channels"]
