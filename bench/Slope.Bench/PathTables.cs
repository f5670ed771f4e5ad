using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Certified paths beside glmnet's lasso, and beside another solver of the same problem.</summary>
internal static class PathTables
{
    public static void TwoLevel(Setup setup) => Compare("2-level paths", setup, Workload.LeastSquares, workload => workload.TwoLevel);

    public static void Large(Setup setup) => Compare("Large paths", setup, Workload.Large, workload => workload.TwoLevel);

    public static void Bh(Setup setup) => Compare("BH paths, q = 0.1", setup with { Glmnet = null, Lasso = null }, Workload.LeastSquares, _ => Penalty.Bh(1, 0.1));

    public static void Families(Setup setup) => Compare("Classes and counts", setup with { Lasso = null, Other = null }, Workload.OtherFamilies, workload => workload.TwoLevel);

    public static void Sparse(Setup setup) => Compare("Sparse data", setup with { Lasso = null, Other = null }, Workload.Sparse, workload => workload.TwoLevel);

    public static void Variety(Setup setup) => Compare("Other problems and shapes", setup with { Other = null }, Workload.Variety, workload => workload.TwoLevel);

    private static void Compare(string title, Setup setup, Workload[] workloads, Func<Workload, Penalty> shapeOf)
    {
        (Peer Peer, bool FitsLasso)[] peers = [.. new[] { setup.Glmnet, setup.Lasso }.OfType<Peer>().Select(peer => (peer, true)), .. setup.Other is { } other ? new[] { (other, false) } : []];
        Start(title, ["workload", "n × p", "Slope", "worst gap", .. peers.SelectMany(peer => new[] { peer.Peer.Name + (peer.FitsLasso ? " lasso" : ""), $"Slope ÷ {peer.Peer.Name}" }), .. Accuracy.Header(setup)]);
        List<double?[]> ratios = [];
        foreach (Workload workload in workloads.Where(workload => workload.Name.Contains(setup.Only, StringComparison.Ordinal)))
        {
            if (workload.Load(setup) is not { } sample)
            {
                continue;
            }

            Penalty shape = shapeOf(workload);
            string family = workload.Family.ToString().ToLowerInvariant();
            Dictionary<string, double[]> lasso = ArraysOf(sample, workload.Run(sample, Penalty.Lasso(1)), Penalty.Lasso(1));
            SlopePath path = workload.Run(sample, shape);
            double gap = path.Models.Max(new PlainGap(sample).Of);
            if (!(gap <= Accuracy.Tolerance))
            {
                throw new InvalidOperationException($"A step of '{workload.Name}' has a gap of {gap}, so its time does not count.");
            }

            // A machine's speed drifts, so Slope is timed on both sides of its peers.
            double seconds = setup.Clock.Seconds(() => workload.Run(sample, shape));
            PeerTime?[] times = [.. peers.Select(peer => peer.Peer != setup.Glmnet && workload.Family != Family.Gaussian ? null : peer.Peer.Time(family, peer.FitsLasso ? lasso : ArraysOf(sample, path, shape)))];
            seconds = times.Length == 0 ? seconds : Math.Sqrt(seconds * setup.Clock.Seconds(() => workload.Run(sample, shape)));
            ratios.Add([.. times.Select(time => seconds / time?.Seconds)]);
            Row([
                workload.Name, $"{sample.Rows:N0} × {sample.Features:N0}", Time(seconds), $"{gap:0.0e0}",
                .. times.SelectMany(time => new[] { time?.Prefix + Time(time?.Seconds), time?.RatioOf(seconds) ?? "-" }),
                .. Accuracy.Of(setup, family, lasso)?.Cells(seconds) ?? []]);
        }

        Row(["geometric mean", "", "", "", .. peers.SelectMany((_, index) => new[] { "", GeometricMean(ratios.Select(row => row[index])) }), .. Accuracy.Header(setup).Select(_ => "")]);
    }

    private static Dictionary<string, double[]> ArraysOf(Sample sample, SlopePath path, Penalty shape) => new(sample.Arrays())
    {
        ["strengths"] = [.. path.Models.Select(model => model.Lambda)],
        ["weights"] = shape.Weights(sample.Features),
    };
}
