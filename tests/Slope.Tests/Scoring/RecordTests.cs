using System.Text.Json;
using System.Text.Json.Serialization;
using Slope.Tests.Fitting;

namespace Slope.Tests.Scoring;

public class RecordTests
{
    private static readonly SlopeModel Yield = Fit("--target yield --lambda 0.01 --ratio 0.5 --top 2");

    [Theory]
    [InlineData("--target yield --lambda 0.01 --ratio 0.5 --top 2")]
    [InlineData("--target yield --rule blend")]
    [InlineData("--target sick --lambda 0.01 --ratio 0.5 --top 2")]
    [InlineData("--target grade --lambda 0.02 --ratio 0.5 --top 2")]
    [InlineData("--target pests --family poisson --offset area --lambda 0.02 --ratio 0.5 --top 2")]
    [InlineData("--target plots --event ended --lambda 0.01 --ratio 0.5 --top 2")]
    [InlineData("--target yield --lambda 100 --ratio 1 --top 1")]
    public void ARecordHasTheBitsOfItsRowInAFile(string options)
    {
        using var farm = new FarmModel($"{options} --missing mean");
        double[][] expected = [.. farm.Predict(FarmModel.NewRows).GetProperty("predictions").EnumerateArray().Select(FarmModel.Numbers)];
        SlopeModel model = farm.Model;
        double[] Each<T>(Scorer<T> scorer, T record) => model.Intercepts.Count > 1 ? scorer.PredictProbabilities(record) : [scorer.Predict(record)];
        Dictionary<string, object?>[] records = Plot.Records(FarmModel.NewRows);

        Assert.Equal(expected, records.Select(record => Each(model.CreateScorer<Dictionary<string, object?>>(), record)));
        Assert.Equal(expected, records.Select(record => Each(model.CreateScorer<JsonElement>(), Plot.Json(record))));
        Assert.Equal(expected[..Farm.Rows], Plot.All.Select(plot => Each(model.CreateScorer<Plot>(), plot)));
    }

    [Fact]
    public void ARecordIsScoredByItsCoefficients()
    {
        double Of(string name) => Yield.Coefficients[Yield.FeatureNames.ToList().IndexOf(name)];
        var record = new Dictionary<string, object?> { ["A"] = 2, [" b"] = "0.5", ["c"] = true, ["d"] = 0f, ["e"] = 0m, ["F_"] = 0L, ["SOIL"] = Soil.Sand, ["note"] = DateTime.MinValue };
        double expected = Yield.Intercept + (2 * Of("a")) + (0.5 * Of("b")) + Of("c") + Of("soil=sand");

        Assert.NotEqual(0, Of("soil=sand"));
        Assert.Equal(expected, Yield.PredictRecord(record), 1e-12);
        Assert.Equal(expected, Yield.CreateScorer<Renamed>().Predict(new Renamed(2, 0.5, 1, 0, 0, 0, "sand")), 1e-12);
    }

    [Theory]
    [InlineData("a", null, "'a' is missing", "WithMissingFilled")]
    [InlineData("soil", "NA", "'soil' is missing", "WithMissingFilled")]
    [InlineData("a", "1,5", "'a' must be a finite number", "'1,5'")]
    [InlineData("a", double.PositiveInfinity, "'a' must be a finite number", "infinite")]
    [InlineData("soil", new[] { 1 }, "'soil' must be the name of a level", "Int32[]")]
    [InlineData("soil", true, "'soil' must be the name of a level", "'clay', 'loam', 'sand'")]
    [InlineData("a", 1.7e308, "overflows", "range")]
    public void ABadValueIsRefusedByItsColumn(string column, object? value, string fault, string detail)
    {
        Dictionary<string, object?> record = Plot.Records(Farm.Csv)[0];
        (record[column], record["b"]) = (value, -1.7e308);
        string message = Assert.Throws<ArgumentException>(() => Yield.PredictRecord(record)).Message;
        Assert.Contains(fault, message, StringComparison.Ordinal);
        Assert.Contains(detail, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"a":1,"b":1,"c":1,"d":1,"e":1,"f":1,"soyl":"clay"}""", "no field for 'soil', which the model uses. Is 'soyl' meant")]
    [InlineData("""{"a":1,"a":2,"b":1,"c":1,"d":1,"e":1,"f":1,"soil":"clay"}""", "'a' is given twice")]
    [InlineData("""{"a":1,"b":1,"c":1,"d":1,"e":1,"f":1,"Soil":"clay","SOIL":"sand"}""", "'soil' is given twice")]
    [InlineData("""{"a":1e999,"b":1,"c":1,"d":1,"e":1,"f":1,"soil":"clay"}""", "infinite")]
    [InlineData("""{"a":1,"b":1,"c":1,"d":1,"e":1,"f":1,"soil":"\ud800"}""", "not valid Unicode")]
    [InlineData("[1]", "must be a JSON object")]
    public void BadJsonIsRefusedEvenIfMissingValuesAreFilled(string json, string fault) =>
        Assert.Contains(fault, Assert.Throws<ArgumentException>(() => Yield.WithMissingFilled().PredictRecord(JsonElement.Parse(json))).Message, StringComparison.Ordinal);

    [Fact]
    public void ATypeThatLacksAColumnIsRefusedAtOnce() =>
        Assert.Contains("Version has no public property for 'a'", Assert.Throws<ArgumentException>(Yield.CreateScorer<Version>).Message, StringComparison.Ordinal);

    [Fact]
    public void AnEnumWithNoneOfTheLevelsIsRefusedAtOnce()
    {
        SlopeModel model = SlopeRegression.Fit(Dataset.FromObjects(Plot.All.Select(plot => new { plot.Yield, DayOfWeek = plot.Soil }), "Yield"), Penalty.Lasso(0.01));
        Assert.Contains("No member of DayOfWeek is named like a level", Assert.Throws<ArgumentException>(() => model.CreateScorer<DateOnly>()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("BlueCollar", 0)]
    [InlineData("non_smoker", 1)]
    [InlineData("Stage2", 2)]
    [InlineData("A-", -1)]
    [InlineData("12", -1)]
    [InlineData("7,0", 5)]
    public void ALevelIsFoundByItsWordsButKeepsItsSigns(string text, int level) =>
        Assert.Equal(level, new LevelFinder(["blue collar", "non-smoker", "stage 2", "A", "1-2", "07"]).Find(text));

    [Fact]
    public void FillingOnRequestIsThatOfTheTool()
    {
        using var farm = new FarmModel("--target yield --lambda 0.01 --ratio 0.5 --top 2");
        IEnumerable<double> expected = farm.Predict(FarmModel.NewRows, "--missing", "mean").GetProperty("predictions").EnumerateArray().Select(number => number.GetDouble());
        Assert.Equal(expected, Plot.Records(FarmModel.NewRows).Select(record => farm.Model.WithMissingFilled().PredictRecord(record)));
    }

    [Fact]
    public void AModelKeepsItsOwnMarksOfMissingValues()
    {
        SlopeModel model = Fit("--target yield --lambda 0.01 --ratio 0.5 --top 2 --missing mean --na -999");
        Scorer<Plot> scorer = model.CreateScorer<Plot>();
        Assert.Equal(scorer.Predict(Plot.All[0] with { A = null }), scorer.Predict(Plot.All[0] with { A = -999 }));
    }

    [Fact]
    public void AFieldNeverStandsForAColumnOfAnotherCase()
    {
        var data = Dataset.FromRows(Farm.X, Farm.Y, new DatasetOptions { FeatureNames = ["x", "b", "c", "d", "e", "X"] });
        SlopeModel model = SlopeRegression.Fit(data, Penalty.Lasso(0.3));
        Assert.Equal((true, false), (model.Support.Contains(0), model.Support.Contains(5)));
        Assert.Throws<ArgumentException>(() => model.PredictRecord(JsonElement.Parse("""{"X":1,"b":1,"c":1,"d":1,"e":1}""")));
    }

    [Fact]
    public void NewLevelsAndFarValuesAreWarnedOf()
    {
        Scorer<Dictionary<string, object?>> scorer = Yield.CreateScorer<Dictionary<string, object?>>();
        Dictionary<string, object?>[] records = Plot.Records(FarmModel.NewRows);
        Assert.Empty(scorer.FindWarnings(records[0]));
        Assert.Contains("'a' is 200", Assert.Single(scorer.FindWarnings(records[Farm.Rows])), StringComparison.Ordinal);
        Assert.Contains("not seen 'peat' in 'soil'", Assert.Single(scorer.FindWarnings(records[^1])), StringComparison.Ordinal);
    }

    [Fact]
    public void SurvivalAndSeveralResponsesAreThoseOfTheTool()
    {
        using var times = new FarmModel("--target plots --event ended --strata sick --lambda 0.01 --ratio 0.5 --top 2");
        Assert.Equal(
            times.Predict(Farm.Csv, "--times", "1,3").GetProperty("survival").EnumerateArray().Select(FarmModel.Numbers),
            Plot.All.Select(plot => times.Model.CreateScorer<Plot>().PredictSurvival(plot, [1, 3])));

        Dataset data = Plot.Data(Plot.All, "Yield,Pests");
        SlopeModel both = SlopeRegression.Fit(data, Penalty.Lasso(0.05));
        Assert.Equal(both.PredictResponses(data), Plot.All.Select(both.CreateScorer<Plot>().PredictResponses));

        double[] first = new double[2];
        both.PredictEach([.. Enumerable.Range(0, data.Features).Select(feature => data.Column(feature)[0])], first);
        Assert.Equal(both.PredictResponses(data)[0], first);
    }

    [Fact]
    public void ContributionsAreCentredAndAddUp()
    {
        Plot plot = Plot.All[7];
        RowContributions parts = Yield.CreateScorer<Plot>().Contributions(plot);
        double soil = Yield.Terms.Where(term => term.Name.StartsWith("soil=", StringComparison.Ordinal)).Sum(term => term.Coefficient * ((term.Name == "soil=loam" ? 1 : 0) - (1.0 / 3)));

        Assert.Equal(Plot.All.Average(row => row.Yield), parts.Baseline, 1e-9);
        Assert.Equal(Yield.Coefficients[0] * (plot.A!.Value - Plot.All.Average(row => row.A!.Value)), parts.Features["a"], 1e-9);
        Assert.Equal(soil, parts.Features["soil"], 1e-9);
        Assert.Equal(Yield.CreateScorer<Plot>().Predict(plot), parts.Baseline + parts.Features.Values.Sum(), 1e-12);
        Assert.Equal(parts.Features.Values.OrderByDescending(Math.Abs), parts.Features.Values);
    }

    private static SlopeModel Fit(string options)
    {
        using var farm = new FarmModel(options);
        return farm.Model;
    }

    private sealed record Renamed([property: JsonPropertyName("a")] double First, double B, double C, double D, double E, double F, string Soil);
}
