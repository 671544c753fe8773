import sys

from counterpoise_studio.launcher import main

if __name__ == "__main__":
    sys.exit(main())
