using System.Globalization;
using Slope.Reports;

namespace Slope.Tests.Reports;

public class FigureTests
{
    [Fact]
    public void AllEightFiguresAreWrittenAndARerunResumes()
    {
        using var scratch = new Scratch();
        Reproduction Run() => PaperFigures.Reproduce(scratch.PathOf("new"), new ReproduceOptions { Quick = true }, new MseStudySize(20, 2, [0.5, 2]), null, CancellationToken.None);
        Reproduction first = Run();
        string index = File.ReadAllText(scratch.PathOf("new/index.html"));

        Assert.Equal(Enumerable.Range(1, 8), first.Figures.Select(figure => figure.Number));
        foreach (PaperFigure figure in first.Figures)
        {
            Assert.Equal(figure.Chart.Svg, File.ReadAllText(scratch.PathOf($"new/figure-{figure.Number}.svg")));
            Assert.NotEmpty(figure.Chart.Texts());
            Assert.Single(File.ReadLines(scratch.PathOf($"new/figure-{figure.Number}.csv")).Select(line => line.Split(',').Length).Distinct());
            Assert.All(figure.Claims, claim => Assert.Contains(Markup.Escape(claim.Evidence), index, StringComparison.Ordinal));
        }

        double[] atHalf = [.. first.Figures[0].Csv.Split('\n').Single(line => line.StartsWith("0.2,0.3,0.5,", StringComparison.Ordinal)).Split(',')[3..5].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.Equal(0.5493269496, atHalf[0], 1e-6);
        Assert.Equal(0.5448943719, atHalf[1], 1e-5);
        Assert.All(first.Figures[0].Claims.Concat(first.Figures[2].Claims).Concat(first.Figures[3].Claims), claim => Assert.True(claim.Verdict == Verdict.Holds, claim.ToString()));

        Assert.Equal((0, 32), (first.ReusedCells, Run().ReusedCells));
        Assert.Equal(index, File.ReadAllText(scratch.PathOf("new/index.html")));
    }

    [Fact]
    public void WithoutALimitTheLassoIsNotOvercome()
    {
        var tracer = new CurveTracer(1, CancellationToken.None) { Steps = 5 };
        (Trace limited, Trace free) = (tracer.OverAllPriors(0.2, 0.3), tracer.OverAllPriors(0.2, 1.5));

        Assert.Equal(Verdict.Holds, Judging.GoesBeyondLasso([limited]).Verdict);
        Assert.Equal(Verdict.HoldsInPart, Judging.GoesBeyondLasso([limited, free]).Verdict);
        Assert.Equal(Verdict.DoesNotHold, Judging.GoesBeyondLasso([free]).Verdict);
    }

    /// <summary>Made-up studies: one in which each claim is true, and one in which each is false.</summary>
    [Theory]
    [InlineData(true, Verdict.Holds)]
    [InlineData(false, Verdict.DoesNotHold)]
    public void TheMseVerdictsFollowTheNumbers(bool agrees, Verdict expected)
    {
        double[] sigmas = [0.1, 4];
        double Mse(PenaltyKind kind, double sigma, double rho, bool isTied) => (agrees, kind) switch
        {
            (true, PenaltyKind.Lasso) => sigma < 1 && !isTied ? 1 : 2 + rho,
            (false, PenaltyKind.Lasso or PenaltyKind.TwoLevel) => 2,
            (false, PenaltyKind.Bh) => 3,
            _ => 1,
        };
        MsePanel[] panels =
        [
            .. from isTied in new[] { false, true }
               from rho in new[] { 0, 0.8 }
               let curves = new[] { PenaltyKind.Lasso, PenaltyKind.TwoLevel, PenaltyKind.Uniform, PenaltyKind.Bh }.Select(kind => new MseCurve(
                   kind,
                   [.. from sigma in sigmas let mse = Mse(kind, sigma, rho, isTied) select new MsePoint(sigma, mse, 0.1, agrees ? mse + 0.1 : mse + 0.2, [mse, mse, mse, mse])]))
               select new MsePanel(new RandomDesign { Rho = rho }, isTied, [.. curves]),
        ];

        Assert.All(MseClaims.Of(new MseStudyResult(new MseStudySize(10, 4, sigmas), panels, 0, 0)), claim => Assert.True(claim.Verdict == expected, claim.ToString()));
    }

    [Fact]
    public void TheGeneralLevelsReachTheirBoundInTheStateEvolution()
    {
        var setting = TheorySetting.OfSize(0.7, 600, 2000, 1, Prior.Constant(4));
        TradeoffPoint point = SlopeTheory.Tradeoff(setting, [0.55]).Points[0];
        TheoryPrediction reached = SlopeTheory.Predict(setting, Penalty.Custom(1, OptimalLevels.Of(setting, point.General, 2000).Reverse()));

        Assert.Equal(0.55, reached.Tpp, 2e-3);
        Assert.Equal(point.General.Mse!.Value, reached.Mse, 5e-3);
        Assert.True(reached.Mse < point.TwoLevel.Mse);
    }

    [Fact]
    public void PavaPoolsAtTheKnownMagnitude()
    {
        var study = new PavaStudy(0.15);
        FinitePava finite = study.AtSize(5000, 20, 1, CancellationToken.None);

        Assert.Equal(0.3183633624258954, finite.Mean, 4 * finite.StandardError);
        Assert.Equal(study.Steps.Select(at => at.After[2]).Order(), study.Steps.Select(at => at.After[2]));
    }
}
