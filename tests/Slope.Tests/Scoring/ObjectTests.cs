using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Slope.Data;
using Slope.Tests.Fitting;

namespace Slope.Tests.Scoring;

public class ObjectTests
{
    private enum Size
    {
        [JsonStringEnumMemberName("<2cm")]
        Small,
        Large,
    }

    public static TheoryData<string, string, ObjectOptions> Roles => new()
    {
        { "--target yield --weights plots", "Yield", new() { Weights = "Plots" } },
        { "--target grade", "Grade", new() },
        { "--target pests --offset area", "Pests", new() { Offset = "Area" } },
        { "--target plots --event ended --strata sick", "Plots", new() { Event = "Ended", Strata = "Sick" } },
    };

    [Theory]
    [MemberData(nameof(Roles))]
    public void ObjectsGiveTheModelOfTheirFile(string options, string target, ObjectOptions roles)
    {
        using var farm = new FarmModel($"{options} --lambda 0.02 --ratio 0.5 --top 2");
        SlopeModel model = SlopeRegression.Fit(Plot.Data(Plot.All, target, roles), farm.Model.Penalty);

        Assert.Equal(farm.Model.FeatureNames, model.FeatureNames, StringComparer.OrdinalIgnoreCase);
        Assert.Equal((farm.Model.Family, farm.Model.HasOffset), (model.Family, model.HasOffset));
        Assert.Equal(farm.Model.Strata, model.Strata);
        Assert.NotEmpty(model.Terms);
        Assert.Equal(farm.Model.Terms.Select(term => term.Coefficient), model.Terms.Select(term => term.Coefficient));
    }

    [Fact]
    public void NullsAreFilledAsEmptyCellsAre()
    {
        Dictionary<string, object?>[] records = Plot.Records("y,x,kind\n1,1,p\n2,,q\n4,3,\n3,5,q\n7,6,p\n");
        using var scratch = new Scratch();
        string file = scratch.Write("holes.csv", "y,x,kind\n1,1,p\n2,,q\n4,3,\n3,5,q\n7,6,p\n");
        SlopeModel expected = SlopeRegression.Fit(DataFile.Read(file, new ReadOptions { Target = "y", Missing = MissingPolicy.Mean }).Dataset, Penalty.Lasso(0.1));

        Assert.Equal(expected.Coefficients, SlopeRegression.Fit(Dataset.FromObjects(records, "y"), Penalty.Lasso(0.1)).Coefficients);
        Assert.Equal(expected.Coefficients, SlopeRegression.Fit(Dataset.FromObjects(records.Select(Plot.Json), "Y"), Penalty.Lasso(0.1)).Coefficients);
    }

    [Fact]
    public void ABoolTargetIsTwoClassesAndNumbersCanBeLevels()
    {
        var data = Dataset.FromObjects(Plot.All.Select(plot => new { plot.Ended, plot.Block }), "Ended", new ObjectOptions { Categorical = ["block"] });
        Assert.Equal(["false", "true"], data.ClassLabels);
        Assert.Equal(["Block=0", "Block=1", "Block=2", "Block=3"], data.FeatureNames);
    }

    [Fact]
    public void FieldsJsonNodesAndJsonNamesOfEnumsAreRead()
    {
        (int Y, Size X)[] pairs = [(1, Size.Small), (3, Size.Large), (4, Size.Large)];
        var data = Dataset.FromObjects(pairs, "Item1");
        Assert.Equal(["Item2=<2cm", "Item2=Large"], data.FeatureNames);
        Assert.Equal(1, SlopeRegression.Fit(data, Penalty.Lasso(1e-4)).CreateScorer<JsonObject>().Predict(new() { ["item2"] = "<2cm" }), 1e-2);
    }

    [Fact]
    public void AColumnThatIsAlwaysNullPlaysNoPartInAFit()
    {
        SlopeModel model = SlopeRegression.Tune(Dataset.FromObjects(Plot.All.Select(plot => new { plot.Yield, Nothing = (double?)null, plot.A }), "Yield")).Model;
        Assert.Equal([1], model.Support);
    }

    [Fact]
    public void WhatCannotBeAColumnIsRefusedByName()
    {
        static void Refused<T>(Func<int, T> make, string target, string fault) =>
            Assert.Contains(fault, Assert.Throws<ArgumentException>(() => Dataset.FromObjects(Enumerable.Range(0, 30).Select(make), target)).Message, StringComparison.Ordinal);

        Refused(row => new { Y = row, X = row }, "Z", "The target names 'Z', but the objects have no such public property. They have Y, X.");
        Refused(row => new { Y = row, When = DateTime.MinValue }, "Y", "'When' is a DateTime in row 0");
        Refused(row => new { Y = row, Name = $"n{row}" }, "Y", "ObjectOptions.Ignore");
        Refused(row => new { Y = row == 3 ? (int?)null : row, X = row }, "Y", "'Y' is missing in row 3");
        Refused(row => new { Y = row, X = $"{row}.5" }, "Y", "are all numbers");
        Refused(row => new Dictionary<string, int> { ["Y"] = row, [row == 5 ? "Z" : "X"] = row }, "Y", "Row 5 (counted from 0) has no 'X'");
        Refused<IList<int>>(row => [row], "Count", "extends others");
        Refused(row => new { Y = row, X = row == 4 ? (object)"four" : row }, "Y", "ObjectOptions.Categorical");
        Refused(row => new { Y = row }, "Y", "no public property to use as a feature");
    }
}
