"""The methods of Ishii, Akakura and Ueno (doi:10.14923/transinfj.2016JDP7057)."""
