import sys

from invindel.cli import main

sys.exit(main())
