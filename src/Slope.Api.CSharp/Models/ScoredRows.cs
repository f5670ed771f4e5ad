namespace Slope;

/// <summary>One row's response, or its class's index, beside its predicted mean or its probability of each class.</summary>
internal sealed record ScoredRow(double Observed, double[] Means, double Weight)
{
    /// <summary>Whether an observed time is that of an event.</summary>
    public bool HasEvent { get; init; }

    /// <summary>The time after which the row is at risk.</summary>
    public double Entry { get; init; } = double.NegativeInfinity;

    /// <summary>Its place in the data set.</summary>
    public int Row { get; init; }
}

/// <summary>The false and true positive rates as the threshold falls, and the area under them.</summary>
internal sealed record RocCurve(IReadOnlyList<(double FalseRate, double TrueRate)> Points, double Area);

/// <summary>Predictions beside what was observed, for the rows whose weight is not zero.</summary>
internal sealed class ScoredRows
{
    /// <summary>A row that has no means was never held out.</summary>
    private ScoredRows(Dataset data, SlopeModel model, double[]?[] means, bool isHeldOut)
    {
        IsHeldOut = isHeldOut;
        HasClasses = model.ClassLabels.Count > 0 && !ObservedResponse.HoldsProportions(data, model);
        double[] observed = ObservedResponse.Of(data, model);
        Responses = data.Responses;
        Rows =
        [
            .. from row in Enumerable.Range(0, data.Rows)
               let weight = data.Weights?[row] ?? 1
               let own = means[row]
               where weight > 0 && own is not null
               select new ScoredRow(observed[row], HasClasses && !model.HasSeveralOutputs ? [1 - own[0], own[0]] : own, weight) { HasEvent = data.Events?[row] == true, Entry = data.Entries?[row] ?? double.NegativeInfinity, Row = row },
        ];
    }

    /// <summary>Whether each row has a class, and not a number or a proportion.</summary>
    public bool HasClasses { get; }

    public IReadOnlyList<ScoredRow> Rows { get; }

    /// <summary>The data set's responses, if it has several.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Responses { get; }

    public bool IsHeldOut { get; }

    public static ScoredRows Of(Dataset data, SlopeModel model) => new(data, model, Predictions.Means(model, data), isHeldOut: false);

    /// <summary>Predicts each row from the model that its fold scored.</summary>
    public static ScoredRows HeldOut(Dataset data, TuneResult tuning, CancellationToken cancellationToken) =>
        new(data, tuning.Model, OutOfFold.Means(tuning, data, cancellationToken), isHeldOut: true);

    /// <summary>The weight of the rows of each observed class, by their likeliest class.</summary>
    public double[][] Confusion()
    {
        double[][] counts = Array.ConvertAll(Rows[0].Means, _ => new double[Rows[0].Means.Length]);
        foreach (ScoredRow row in Rows)
        {
            counts[(int)row.Observed][Array.IndexOf(row.Means, row.Means.Max())] += row.Weight;
        }

        return counts;
    }

    /// <summary>One class against the rest, or null if either has no rows. Rows that tie make one slanted step.</summary>
    public RocCurve? Roc(int positive)
    {
        List<(double False, double True)> sums = [(0, 0)];
        foreach (IGrouping<double, ScoredRow> tied in Rows.GroupBy(row => row.Means[positive]).OrderByDescending(tied => tied.Key))
        {
            sums.Add((sums[^1].False + tied.Sum(row => row.Observed == positive ? 0 : row.Weight), sums[^1].True + tied.Sum(row => row.Observed == positive ? row.Weight : 0)));
        }

        (double negatives, double positives) = sums[^1];
        (double False, double True)[] rates = [.. sums.Select(sum => (sum.False / negatives, sum.True / positives))];
        return negatives > 0 && positives > 0 ? new RocCurve(rates, rates.Zip(rates.Skip(1), (from, to) => (to.False - from.False) * (to.True + from.True) / 2).Sum()) : null;
    }
}
