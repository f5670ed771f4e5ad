using System.Runtime.InteropServices;

namespace Slope.Cli;

/// <summary>
/// Ends the process on Ctrl-C, SIGTERM or SIGHUP with the shell's usual code. The work gets a moment to unwind; if it is
/// blocked, as on standard input, the process ends without it. Either way no draft of an output is left.
/// </summary>
internal sealed class Signals : IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource interrupt = new();
    private readonly PosixSignalRegistration[] registrations;

    public Signals() => registrations = [Handle(PosixSignal.SIGHUP, 129), Handle(PosixSignal.SIGINT, 130), Handle(PosixSignal.SIGTERM, 143)];

    public CancellationToken Cancellation => interrupt.Token;

    /// <summary>Null until a signal comes.</summary>
    public int? ExitCode { get; private set; }

    /// <summary>The token's source is left alone, because a handler may still be running.</summary>
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private PosixSignalRegistration Handle(PosixSignal signal, int exitCode) => PosixSignalRegistration.Create(signal, context =>
    {
        context.Cancel = true;
        ExitCode = exitCode;
        WholeFile.Abandon();
        interrupt.Cancel();
        new Thread(EndAfterGrace) { IsBackground = true }.Start();
    });

    private void EndAfterGrace()
    {
        Thread.Sleep(Grace);
        Environment.Exit(ExitCode!.Value);
    }
}
