using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;

namespace Slope.ML.Tests;

public sealed class Row
{
    public float Size { get; set; }

    public float Age { get; set; }

    public float Noise { get; set; }

    public string City { get; set; } = "";

    public float Price { get; set; }

    public bool Sold { get; set; }

    public float Weight { get; set; }

    public float Visits { get; set; }

    public string Grade { get; set; } = "";
}

public sealed class Scored
{
    public float Score { get; set; }
}

public sealed class Classified
{
    public bool PredictedLabel { get; set; }

    public float Probability { get; set; }
}

public sealed class Graded
{
    public string PredictedLabel { get; set; } = "";

    public float[] Score { get; set; } = [];
}

public sealed class VectorRow
{
    public VBuffer<float> Features { get; set; }

    public float Label { get; set; }
}

internal static class Rows
{
    public static readonly string[] Numeric = [nameof(Row.Size), nameof(Row.Age), nameof(Row.Noise)];

    /// <summary>In the order of their keys, when those are sorted by value.</summary>
    public static readonly string[] Grades = ["fair", "good", "poor"];

    /// <summary>
    /// Price = 5 + 2·Size − Age + 3·[Oslo] + noise of variance 0.25, and the log-odds of Sold are 1 + 3·Size. Visits have the mean
    /// exp(1 + 0.7·Size − 0.2·Age), and Grade cuts Size + noise in three.
    /// </summary>
    public static Row[] Make(int count = 200)
    {
        var random = new Random(1);
        float Draw() => (float)Normal.Sample(random, 0, 1);
        Row Next(int index)
        {
            var row = new Row { Size = Draw(), Age = Draw(), Noise = Draw(), City = index % 3 == 0 ? "Oslo" : "Rome", Weight = index % 4 };
            row.Price = 5 + (2 * row.Size) - row.Age + (row.City == "Oslo" ? 3 : 0) + (Draw() / 2);
            row.Sold = random.NextDouble() < 1 / (1 + Math.Exp(-1 - (3 * row.Size)));
            return row;
        }

        Row[] rows = [.. Enumerable.Range(0, count).Select(Next)];
        foreach (Row row in rows)
        {
            row.Visits = Poisson.Sample(random, Math.Exp(1 + (0.7 * row.Size) - (0.2 * row.Age)));
            row.Grade = (row.Size + (Draw() / 2)) switch { < -0.5f => "poor", > 0.5f => "good", _ => "fair" };
        }

        return rows;
    }

    /// <summary>The numeric columns, without ML.NET.</summary>
    public static Dataset Plain(Row[] rows, Func<Row, double> response) =>
        Dataset.FromRows([.. rows.Select(row => new double[] { row.Size, row.Age, row.Noise })], [.. rows.Select(response)]);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);
}
