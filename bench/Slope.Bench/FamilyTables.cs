using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Cox and Tweedie paths beside glmnet's lasso, and their default tuning.</summary>
internal static class FamilyTables
{
    public static void Paths(Setup setup)
    {
        Start("Cox and Tweedie", "data", "family", "n × p", "Slope", "worst gap", "glmnet lasso", "Slope ÷ glmnet", "default tuning", "its final gap");
        foreach ((string file, Family family, int top) in new[] { ("nki70.csv", Family.Cox, 8), ("sorlie.csv", Family.Cox, 12), ("autoclaim.csv", Family.Tweedie, 4) })
        {
            if (setup.DataFile(file) is { } path && file.Contains(setup.Only, StringComparison.Ordinal))
            {
                Compare(setup, file.Split('.')[0], DataFile.Read(path, new ReadOptions { Target = "1", Event = family == Family.Cox ? "2" : null }).Dataset, family, top);
            }
        }
    }

    private static void Compare(Setup setup, string name, Dataset data, Family family, int top)
    {
        var options = new PathOptions { Family = family, MinRatio = 0.01, StopEarly = false, Threads = 1 };
        Penalty shape = Penalty.TwoLevel(1, 1.0 / 3, Split.Top(top));
        double seconds = setup.Clock.Seconds(() => SlopeRegression.Path(data, shape, options));
        var arrays = new Dictionary<string, double[]>
        {
            ["x"] = [.. Enumerable.Range(0, data.Features).SelectMany(data.Column)],
            ["y"] = [.. data.Response!],
            ["strengths"] = [.. SlopeRegression.Path(data, Penalty.Lasso(1), options).Models.Select(model => model.Lambda)],
        };
        if (data.Events is { } events)
        {
            arrays["events"] = [.. events.Select(Convert.ToDouble)];
        }

        double? glmnet = setup.Glmnet?.Time(family.ToString().ToLowerInvariant(), arrays).Seconds;
        SlopeModel Tune() => SlopeRegression.Tune(data, new TuneOptions { Family = family }).Model;
        Row(
            name, $"{family}", $"{data.Rows:N0} × {data.Features:N0}", Time(seconds), $"{SlopeRegression.Path(data, shape, options).Models.Max(model => model.RelativeGap):0.0e0}",
            Time(glmnet), Ratio(seconds / glmnet), Time(setup.Clock.Seconds(() => Tune())), $"{Tune().RelativeGap:0.0e0}");
    }
}
