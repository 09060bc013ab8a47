"""What runs in ParaView's client: it ties the panels together and keeps the views true.

It watches the client's proxies, so it works the same with a remote server. It takes the bare
proxies, since the GUI has no `paraview.simple` until a script asks for it. No observer holds its
proxy, which would then never be freed.
"""
