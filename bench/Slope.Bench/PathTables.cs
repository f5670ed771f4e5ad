using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Certified paths beside glmnet's lasso, and beside another solver of the same problem.</summary>
internal static class PathTables
{
    private const double Tolerance = 1e-6;

    public static void TwoLevel(Setup setup) => Compare("2-level paths", setup, Workload.LeastSquares, workload => workload.TwoLevel);

    public static void Large(Setup setup) => Compare("Large paths", setup, Workload.Large, workload => workload.TwoLevel);

    public static void Bh(Setup setup) => Compare("BH paths, q = 0.1", setup with { Glmnet = null }, Workload.LeastSquares, _ => Penalty.Bh(1, 0.1));

    public static void Families(Setup setup) => Compare("Other families, and sparse data", setup with { Other = null }, Workload.OtherFamilies, workload => workload.TwoLevel);

    public static void Variety(Setup setup) => Compare("Other problems and shapes", setup with { Other = null }, Workload.Variety, workload => workload.TwoLevel);

    private static void Compare(string title, Setup setup, Workload[] workloads, Func<Workload, Penalty> shapeOf)
    {
        string[] Cells(string[] own, string[] glmnet, string[] other) => [.. own, .. setup.Glmnet is null ? [] : glmnet, .. setup.Other is null ? [] : other];
        Start(title, Cells(["workload", "n × p", "Slope", "worst gap"], ["glmnet lasso", "Slope ÷ glmnet"], [$"{setup.Other?.Name}", $"{setup.Other?.Name} ÷ Slope"]));
        List<(double? Glmnet, double? Other)> ratios = [];
        bool wasStopped = false;
        foreach (Workload workload in workloads.Where(workload => workload.Name.Contains(setup.Only, StringComparison.Ordinal)))
        {
            if (workload.Load(setup) is not { } sample)
            {
                continue;
            }

            Penalty shape = shapeOf(workload);
            double seconds = setup.Clock.Seconds(() => workload.Run(sample, shape));
            SlopePath path = workload.Run(sample, shape);
            double gap = path.Models.Max(new PlainGap(sample).Of);
            if (!(gap <= Tolerance))
            {
                throw new InvalidOperationException($"A step of '{workload.Name}' has a gap of {gap}, so its time does not count.");
            }

            PeerTime? glmnet = TimePeer(setup.Glmnet, workload, sample, Penalty.Lasso(1));

            // A machine's speed drifts, so Slope is timed on both sides of glmnet.
            seconds = glmnet is null ? seconds : Math.Sqrt(seconds * setup.Clock.Seconds(() => workload.Run(sample, shape)));
            PeerTime? other = TimePeer(setup.Other, workload, sample, shape);
            ratios.Add((seconds / glmnet?.Seconds, other?.Seconds / seconds));
            wasStopped |= other is { WasStopped: true };
            Row(Cells(
                [workload.Name, $"{sample.Rows:N0} × {sample.Features:N0}", Time(seconds), $"{gap:0.0e0}"],
                [glmnet?.Prefix + Time(glmnet?.Seconds), Ratio(ratios[^1].Glmnet)],
                [other?.Prefix + Time(other?.Seconds), other?.Prefix + Ratio(ratios[^1].Other)]));
        }

        Row(Cells(["geometric mean", "", "", ""], ["", GeometricMean(ratios.Select(ratio => ratio.Glmnet))], ["", (wasStopped ? "over " : "") + GeometricMean(ratios.Select(ratio => ratio.Other))]));
    }

    private static PeerTime? TimePeer(Peer? peer, Workload workload, Sample sample, Penalty shape)
    {
        if (peer is null)
        {
            return null;
        }

        Dictionary<string, double[]> arrays = sample.Arrays();
        arrays["strengths"] = [.. workload.Run(sample, shape).Models.Select(model => model.Lambda)];
        arrays["weights"] = shape.Weights(sample.Features);
        return peer.Time(workload.Family.ToString().ToLowerInvariant(), arrays);
    }
}
