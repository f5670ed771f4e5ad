using System.Runtime.ExceptionServices;
using Slope.Core;

namespace Slope;

/// <summary>
/// Passes on the progress of one call, which never falls and never arrives from two threads at once. A single fit can take many seconds, so
/// a thread of its own repeats the last value during any silence. The thread pool would not do, as the work keeps it busy.
/// </summary>
internal sealed class ProgressReporter : IDisposable
{
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMilliseconds(500);

    private readonly IProgress<double>? progress;
    private readonly object gate = new();
    private double furthest;
    private bool hasReported;
    private bool isFinished;

    /// <summary>What the caller's handler threw on the repeating thread. The next report from the work throws it to the caller.</summary>
    private ExceptionDispatchInfo? failure;

    public ProgressReporter(int threads, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        this.progress = progress;
        Control = Interop.ToControl(threads, cancellationToken);
        if (progress is not null)
        {
            Control = new Control(threads, cancellationToken, FuncConvert.FromAction<double>(Report));
            new Thread(Repeat) { IsBackground = true, Name = "Slope progress" }.Start();
        }
    }

    public Control Control { get; }

    /// <summary>For a first stage that is a call of its own, whose end is this share of the whole.</summary>
    public IProgress<double>? Until(double share) => progress is null ? null : new Stage(this, share);

    public void Dispose()
    {
        lock (gate)
        {
            isFinished = true;
            Monitor.Pulse(gate);
        }
    }

    private void Report(double done)
    {
        lock (gate)
        {
            failure?.Throw();
            (furthest, hasReported) = (Math.Max(furthest, done), true);
            progress!.Report(furthest);
        }
    }

    private void Repeat()
    {
        lock (gate)
        {
            while (!isFinished && failure is null)
            {
                hasReported = false;
                Monitor.Wait(gate, LongestSilence);
                try
                {
                    if (!isFinished && !hasReported)
                    {
                        progress!.Report(furthest);
                    }
                }
                catch (Exception thrown)
                {
                    failure = ExceptionDispatchInfo.Capture(thrown);
                }
            }
        }
    }

    private sealed class Stage(ProgressReporter whole, double share) : IProgress<double>
    {
        public void Report(double value) => whole.Report(value * share);
    }
}
