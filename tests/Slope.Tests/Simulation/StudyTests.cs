namespace Slope.Tests;

public sealed class StudyTests
{
    private static readonly TheorySetting Setting = TheorySetting.OfSize(0.1, 100, 150, 0.5, Prior.Constant(5));

    [Fact]
    public void ACancelledStudyKeepsItsFinishedCells()
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        List<int> computed = [];
        var study = new ResumableStudy("test", "", 5, 1, (cell, _) =>
        {
            computed.Add(cell);
            if (cell == 2)
            {
                stop.Cancel();
            }

            return [cell / 3.0];
        });

        Assert.ThrowsAny<OperationCanceledException>(() => study.RunAll(scratch.Folder, Interop.ToControl(1, stop.Token)));
        (double[][] cells, int reused) = study.RunAll(scratch.Folder, Interop.ToControl(1, default));
        Assert.Equal([0, 1, 2, 3, 4], computed);
        Assert.Equal(3, reused);
        Assert.Equal(computed.Select(cell => cell / 3.0), cells.Select(cell => cell[0]));
    }

    [Fact]
    public void TheMseStudyHasThePapersPanelsAndMergesFromShards()
    {
        using var scratch = new Scratch();
        var study = new MseStudy(new MseStudySize(30, 2, [1]));
        Assert.Equal(new ShardResult(8, 0, 8), study.RunShard(scratch.Folder, new Shard(2, 2)));
        MseStudyResult merged = study.Run(scratch.Folder);

        static IEnumerable<double> Runs(MseStudyResult result) => result.Panels.SelectMany(panel => panel.Curves).SelectMany(curve => curve.Points[0].Runs);
        Assert.Equal(8, merged.ReusedCells);
        Assert.Equal(Runs(study.Run(threads: 1)), Runs(merged));
        Assert.Equal(8, merged.Panels.DistinctBy(panel => (panel.Design, panel.IsTied)).Count());
        Assert.Equal([0, 4], merged.Panels.Index().Where(panel => panel.Item.Curves.All(curve => curve.Points[0].Theory > 0)).Select(panel => panel.Index));
        Assert.All(merged.Panels, panel => Assert.True(panel.Curves[1].Points[0].Mean <= panel.Curves[0].Points[0].Mean));
        Assert.Equal(0, new MseStudy(new MseStudySize(30, 1, [2])).RunShard(scratch.Folder, new Shard(1, 8)).Reused);
    }

    [Fact]
    public void TheSearchReportsTheErrorOfItsOwnModel()
    {
        SeededProblem problem = SlopeSimulation.Draw(Setting);
        SignalSearchResult found = SlopeSimulation.FindLeastMse(problem.Data, problem.Coefficients, new SignalSearchOptions { Shapes = [Penalty.Uniform(1), Penalty.Lasso(1)] });
        Assert.Equal([PenaltyKind.Uniform, PenaltyKind.Lasso], found.ByShape.Select(scored => scored.Model.Penalty.Kind));
        Assert.Equal(found.ByShape.Min(scored => scored.Mse), problem.Measure(found.Best.Model.Coefficients).Mse);
    }

    [Fact]
    public void AmpEndsAtTheFitOfItsPenaltyOrSaysThatItDiverged()
    {
        Dataset data = SlopeSimulation.Draw(Setting).Data;
        AmpResult amp = SlopeAmp.Run(data, Penalty.Lasso(1.5));
        SlopeModel fit = SlopeRegression.Fit(data, amp.Penalty, new FitOptions { Intercept = false, Standardize = false });
        Assert.All(fit.Coefficients.Zip(amp.Coefficients), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
        Assert.Equal(SlopeAmp.PredictTaus(Setting, Penalty.Lasso(1.5), 50)[^1], amp.Taus[^1], 0.15);

        Dataset correlated = SlopeSimulation.Draw(Setting, design: new RandomDesign { Rho = 0.9 }).Data;
        Assert.Contains("diverged", Assert.Throws<ArgumentException>(() => SlopeAmp.Run(correlated, Penalty.Lasso(1.5))).Message, StringComparison.Ordinal);
    }
}
