import signal


def main() -> None:
    # Nothing needs tidying while the modules load, so until then Ctrl-C may just end the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from hmmtag import cli

    cli.main()


if __name__ == "__main__":
    main()
