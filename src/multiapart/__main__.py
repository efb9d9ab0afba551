from multiapart.cli import main

main()
