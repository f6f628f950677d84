"""All forms of a small pool at once: for objectives, and for limits that no form can be held to by itself."""
