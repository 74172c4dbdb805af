from kobench._cli.main import main

main()
