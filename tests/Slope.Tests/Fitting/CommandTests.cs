using System.Globalization;
using System.Text.Json;

namespace Slope.Tests.Fitting;

public class CommandTests
{
    private static readonly string[] Shapes =
    [
        "--ratio 0.3 --top 2",
        "--ratio 0 --split 0.3",
        "--penalty lasso",
        "--penalty bh --q 0.2",
        "--penalty gaussian",
        "--penalty uniform",
        "--penalty oscar",
        "--penalty levels --levels 1@1,0.6@0.3,0.2",
    ];

    public static TheoryData<string> Forms =>
    [
        "--target yield --weights plots --offset area --keep b",
        "--target yield --non-negative --relax --no-intercept --no-standardize",
        "--target sick --weights plots --offset area",
        "--target pests --family poisson --offset area --relax",
        "--target grade --keep f",
    ];

    [Fact]
    public void AGivenPenaltyIsFittedWithoutValidation()
    {
        JsonElement fit = Farm.Run("fit", "--target yield --lambda 0.2 --ratio 0.5 --top 3 --json").Json;
        Assert.Equal((60, 9, "gaussian"), (fit.GetProperty("rows").GetInt32(), fit.GetProperty("features").GetInt32(), fit.GetProperty("family").GetString()));
        Assert.Equal("""{"name":"two-level","lambda":0.2,"ratio":0.5,"top":3,"ridge":0}""", JsonSerializer.Serialize(fit.GetProperty("penalty")));
        Assert.InRange(fit.GetProperty("relativeGap").GetDouble(), 0, 1e-6);
        Assert.DoesNotContain(fit.GetProperty("coefficients").EnumerateObject(), entry => entry.Value.GetDouble() == 0);
        Assert.False(fit.TryGetProperty("validation", out _));
    }

    [Theory]
    [InlineData("--lambda 1,0.5", true)]
    [InlineData("--lambda 0.5", false)]
    [InlineData("", false)]
    public void AGridThatEndsTooSoonGetsANotice(string grid, bool isExpected) =>
        Assert.Equal(isExpected, Farm.Run("fit", $"--target yield {grid}".Trim()).Error.Contains("still improving", StringComparison.Ordinal));

    [Fact]
    public void ListedStrengthsGetNoVerdictAgainstTheLasso()
    {
        const string Options = "--target yield --lambda 2,1 --assess";
        JsonElement fit = Farm.Run("fit", $"{Options} --json").Json;
        Assert.All(["validation", "assessment"], key => Assert.Equal("lasso-not-tuned", fit.GetProperty(key).GetProperty("againstLasso").GetString()));
        Assert.DoesNotContain("better", Farm.Run("fit", Options).Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --lambda 5,0.1,0.01")]
    public void TuningKeepsThePenalizedFitWhereNoRelaxedOneExists(string grid)
    {
        string separated = "y,x\n" + string.Concat(Enumerable.Range(0, 20).Select(row => $"{(row < 10 ? "no" : "yes")},{row * row}\n"));
        Tool run = Tool.Pipe(separated, $"fit - --target y --relax --json{grid}".Split(' '));
        Assert.True(run.Json.GetProperty("coefficients").GetProperty("x").GetDouble() > 0);
        JsonElement validation = run.Json.GetProperty("validation");
        Assert.InRange(validation.GetProperty("score").GetDouble(), 0, 0.4 * validation.GetProperty("nullScore").GetDouble());
        Assert.False(validation.GetProperty("relaxed").GetBoolean());
        Assert.Contains("The model is not relaxed", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void KeptNamesAreMatchedLikeOtherColumns()
    {
        Assert.Equal(Farm.Run("fit", "--target yield --keep b,soil").Out, Farm.Run("fit", "--target yield --keep B,Soil").Out);
        Farm.Run("fit", "--target yield --keep soyl").AssertRefused("Did you mean 'soil'?");
    }

    [Fact]
    public void ARateSaysThatItCountsWeightsAsRows() =>
        Assert.Contains("set for 150 rows", Farm.Run("fit", "--target yield --weights plots --fdr 0.1 --iterations 32").Error, StringComparison.Ordinal);

    [Fact]
    public void RoundingDoesNotChooseBetweenEqualRelaxedFits()
    {
        double ChosenAt(double unit)
        {
            double[][] columns = [.. Enumerable.Range(0, 6).Select(column => Enumerable.Range(0, Farm.Rows).Select(row => unit * Farm.X[row, column]).ToArray())];
            return SlopeRegression.Tune(Dataset.FromColumns(columns, Farm.Y), new TuneOptions { Relax = true }).Model.Lambda;
        }

        Assert.All([3, 7, 1000, 0.01], unit => Assert.Equal(ChosenAt(1), ChosenAt(unit), 1e-9));
    }

    [Fact]
    public void ATunedPenaltyGivesTheSameModelWhenItIsPassedBack()
    {
        JsonElement tuned = Farm.Run("fit", "--target yield --json").Json;
        JsonElement penalty = tuned.GetProperty("penalty");
        JsonElement again = Farm.Run("fit", $"--target yield --lambda {penalty.GetProperty("lambda")} --ratio {penalty.GetProperty("ratio")} --top {penalty.GetProperty("top")} --json").Json;
        Assert.Equal(tuned.GetProperty("coefficients").ToString(), again.GetProperty("coefficients").ToString());
        Assert.InRange(tuned.GetProperty("validation").GetProperty("score").GetDouble(), 0, tuned.GetProperty("validation").GetProperty("lassoScore").GetDouble());
    }

    [Fact]
    public void ListsAreGridsAndTheUsersFoldsAreUsed()
    {
        JsonElement validation = Farm.Run("fit", "--target yield --lambda 0.1,0.3 --ratio 0.2,0.5 --top 1,2,3 --fold-column block --metric mae --json").Json.GetProperty("validation");
        Assert.Equal(2 * ((2 * 3) + 1), validation.GetProperty("surface").GetArrayLength());
        Assert.Equal((4, "mae"), (validation.GetProperty("folds").GetInt32(), validation.GetProperty("metric").GetString()));
    }

    [Fact]
    public void TheOutputDependsOnTheSeedButNotOnThreadsOrTheLocale()
    {
        string expected = Farm.Run("fit", "--target yield --assess --threads 1").Out;
        CultureInfo usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        string local = Farm.Run("fit", "--target yield --assess --threads 8").Out;
        CultureInfo.CurrentCulture = usual;
        Assert.Equal(expected, local);
        Assert.NotEqual(expected, Farm.Run("fit", "--target yield --assess --seed 2").Out);
    }

    [Fact]
    public void AGainWithinTheNoiseIsNotClaimed()
    {
        Tool run = Farm.Run("fit", "--target yield --ratio 0.9 --top 2");
        Assert.Contains("is within the noise", run.Out);
        Assert.DoesNotContain("better", run.Out);
        Assert.DoesNotContain("warning", run.Error);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void EachFormWorksWithEveryShapeInPathsAndTuning(string form)
    {
        using var scratch = new Scratch();
        string[] groups = ["--groups", scratch.Write("groups.csv", "feature,group\na,1\nb,1\nc,2\nd,2\nsoil,3\n")];
        foreach ((string shape, string[] more) in Shapes.Select(shape => (shape, Array.Empty<string>())).Concat([(Shapes[0], groups), (Shapes[3], groups)]))
        {
            JsonElement[] steps = [.. Farm.Run("path", $"{form} {shape} --steps 4 --min-ratio 0.1 --json", more).Json.GetProperty("steps").EnumerateArray()];
            JsonElement tuned = Farm.Run("fit", $"{form} {shape} --folds 3 --json", more).Json;
            Assert.Equal(4, steps.Length);
            Assert.All([.. steps, tuned], fit => Assert.InRange(fit.GetProperty("relativeGap").GetDouble(), 0, 1e-6));
            Assert.InRange(tuned.GetProperty("devianceExplained").GetDouble(), 0.05, 1);
        }
    }

    [Fact]
    public void AGroupIsSelectedOrDroppedAsAWhole()
    {
        using var scratch = new Scratch();
        string[] Selected(params string[] more) =>
            [.. Farm.Run("fit", "--target yield --penalty lasso --lambda 0.25 --json", more).Json.GetProperty("coefficients").EnumerateObject().Select(entry => entry.Name)];
        Assert.DoesNotContain("c", Selected());
        Assert.Contains("c", Selected("--groups", scratch.Write("groups.csv", "feature,group\na,1\nc,1\n")));
    }

    [Fact]
    public void KeptColumnsOutlastAnyStrength() => Assert.Equal(
        ["c", "soil=clay", "soil=loam", "soil=sand"],
        Farm.Run("fit", "--target yield --penalty lasso --lambda 100 --keep c,soil --json").Json.GetProperty("coefficients").EnumerateObject().Select(entry => entry.Name));

    [Fact]
    public void ThePositiveClassIsStatedAndCanBeChosen()
    {
        double Slope(string more) => Farm.Run("fit", $"--target sick --penalty lasso --lambda 0.05 --json{more}").Json.GetProperty("coefficients").GetProperty("a").GetDouble();
        Assert.Contains("The positive class is 'yes'", Farm.Run("fit", "--target sick").Out);
        Assert.True(Slope("") > 0);
        Assert.Equal(-Slope(""), Slope(" --positive no"), 1e-6);
    }

    [Fact]
    public void TheIterationLimitGivesAWarningWithTheGap()
    {
        Tool run = Farm.Run("fit", "--target yield --penalty bh --lambda 0.001 --max-iterations 1 --json");
        Assert.False(run.Json.GetProperty("converged").GetBoolean());
        Assert.Matches("warning: .*gap reached [0-9]", run.Error);
    }

    [Fact]
    public void RedundantColumnsGetANoticeAndNamesStayText()
    {
        Tool run = Tool.Pipe("y,a\u001b[2J,copy,flat\n1,1,2,5\n2,3,6,5\n4,4,8,5\n3,2,4,5\n", "fit", "-", "--target", "y", "--penalty", "lasso", "--lambda", "0.1");
        Assert.Contains("'copy' repeats 'a", run.Error);
        Assert.Contains("may not be unique", run.Error);
        Assert.Contains("constant column cannot be selected: 'flat'", run.Error);
        Assert.DoesNotContain('\u001b', run.Out + run.Error);
    }

    [Theory]
    [InlineData("fit", "--target yield --ratio 1.5", "--ratio")]
    [InlineData("fit", "--target yield --split 2", "split")]
    [InlineData("fit", "--target yield --top 2 --split 0.1", "--split")]
    [InlineData("fit", "--target yield --lambda -1 --penalty lasso", "lambda")]
    [InlineData("fit", "--target yield --lambda 0 --categorical a", "not unique")]
    [InlineData("fit", "--target yield --penalty bh --top 3", "--top")]
    [InlineData("fit", "--target yield --penalty custom --sequence 1,2", "must not rise")]
    [InlineData("fit", "--target yield --folds 61", "number of rows, 60")]
    [InlineData("fit", "--target yield --keep z", "'z'")]
    [InlineData("fit", "--target yield --metric auc", "binomial")]
    [InlineData("fit", "--target yield --family binomial", "not a set of classes")]
    [InlineData("fit", "--target yield --family poisson", "negative")]
    [InlineData("fit", "--target yield --fdr 0.1 --lambda 1", "--lambda")]
    [InlineData("fit", "--target sick --fdr 0.1", "Gaussian")]
    [InlineData("fit", "--target sick --family gaussian", "holds classes")]
    [InlineData("fit", "--target grade --family binomial", "multinomial")]
    [InlineData("fit", "--target grade --offset area", "offset")]
    [InlineData("path", "--target yield --ratio 0.1,0.2", "one shape")]
    [InlineData("path", "--target yield --min-ratio 2", "between 0 and 1")]
    public void WhatMakesNoSenseIsRefusedByName(string command, string options, string words) => Farm.Run(command, options).AssertRefused(words);

    [Fact]
    public void AClassOfOneRowIsNamed() =>
        Assert.Contains("warning: The class 'rare' has only one row", Tool.Pipe("y,x\nrare,1\nusual,2\nusual,3\nusual,5\nusual,4\nusual,7\n", "fit", "-", "--target", "y", "--folds", "2").Error, StringComparison.Ordinal);
}
