from forecast_core.cli import main

main()
