from ncdp.cli import main

main()
