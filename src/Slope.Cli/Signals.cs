using System.Runtime.InteropServices;

namespace Slope.Cli;

/// <summary>
/// Ends the process on Ctrl-C and the other signals that ask it to stop, with the shell's usual code. The work gets a moment to unwind; if it is
/// blocked, as on standard input, the process ends without it. Either way no draft of an output is left.
/// </summary>
internal sealed class Signals : IDisposable
{
    /// <summary>SIGXFSZ.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    /// <summary>Linux's SIGUSR1, SIGUSR2, SIGALRM and SIGXCPU, with which schedulers and limits on time end a job.</summary>
    private static readonly int[] OfSchedulers = [10, 12, 14, 24];

    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource interrupt = new();
    private readonly PosixSignalRegistration[] registrations;

    /// <summary>
    /// Once SIGXFSZ is caught, a write past the limit on a file's size fails like any other. The handler runs on another thread, perhaps after the
    /// command has ended, so it lasts as long as the process.
    /// </summary>
    static Signals() => GCHandle.Alloc(OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));

    public Signals() => registrations =
    [
        Handle(PosixSignal.SIGHUP, 1), Handle(PosixSignal.SIGINT, 2), Handle(PosixSignal.SIGQUIT, 3), Handle(PosixSignal.SIGTERM, 15),
        .. OperatingSystem.IsLinux() ? OfSchedulers.Select(number => Handle((PosixSignal)number, number)) : [],
    ];

    public CancellationToken Cancellation => interrupt.Token;

    /// <summary>Null until a signal comes.</summary>
    public int? ExitCode { get; private set; }

    /// <summary>The token's source is left alone, because a handler may still be running.</summary>
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private PosixSignalRegistration Handle(PosixSignal signal, int number) => PosixSignalRegistration.Create(signal, context =>
    {
        context.Cancel = true;
        ExitCode = 128 + number;
        AtomicFile.Abandon();
        interrupt.Cancel();
        new Thread(EndAfterGrace) { IsBackground = true }.Start();
    });

    private void EndAfterGrace()
    {
        Thread.Sleep(Grace);
        Environment.Exit(ExitCode!.Value);
    }
}
