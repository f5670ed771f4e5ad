using Slope.Tests.Fitting;

namespace Slope.Tests;

public class ProgressTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public void TuningReportsEveryStrengthAndNeverFalls()
    {
        List<double> seen = [];
        TuneResult tuned = SlopeRegression.Tune(Dataset.FromRows(Farm.X, Farm.Y), null, new Handler(seen.Add));

        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1]);
        Assert.InRange(seen.Distinct().Count(), tuned.Surface.Count / 2, int.MaxValue);
    }

    [Fact]
    public void ASilentStageStillReports()
    {
        using var heard = new ManualResetEventSlim();
        SmoothLoss waiting = (_, _) => heard.Wait(Patience) ? 0 : throw new TimeoutException();
        Assert.True(ProximalGradient.Minimize(waiting, Penalty.Lasso(1), [0.0], null, new Handler(_ => heard.Set())).Converged);
    }

    [Fact]
    public void AHandlerThatThrowsDuringSilenceFailsTheCall()
    {
        using var heard = new ManualResetEventSlim();
        using var reporter = new ProgressReporter(1, new Handler(ThrowOnce), CancellationToken.None);
        void ThrowOnce(double done)
        {
            if (!heard.IsSet)
            {
                heard.Set();
                throw new TimeZoneNotFoundException();
            }
        }

        Assert.True(heard.Wait(Patience));
        Assert.Throws<TimeZoneNotFoundException>(() => reporter.Control.Progress.Invoke(1));
    }

    private sealed class Handler(Action<double> handle) : IProgress<double>
    {
        public void Report(double value) => handle(value);
    }
}
