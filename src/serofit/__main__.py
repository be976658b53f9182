from serofit.cli.main import main

main()
