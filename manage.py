#!/usr/bin/env python
from itembank.site.cli import main

if __name__ == "__main__":
    main()
