"""The demand that sell-outs hid."""
