using System.Collections.ObjectModel;
using Slope.Core;

namespace Slope;

/// <summary>Why one row has its prediction: <see cref="Link"/> is <see cref="Baseline"/> plus the sum of <see cref="Features"/>.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class RowContributions
{
    internal RowContributions(SlopeModel model, EncodedRow row, int output)
    {
        Dictionary<string, double> sums = [];
        Baseline = model.Fit.Intercepts[output] + row.Offset;
        foreach ((int index, Term term) in model.Fit.Terms.Index().Where(term => term.Item.Output == output))
        {
            string column = model.Encoder.ColumnOfTerm(index);
            double atMean = model.Linear.Effect(index, double.NaN);
            sums[column] = sums.GetValueOrDefault(column) + (model.Linear.Effect(index, row.Values[row.PlaceOfTerm[index]]) - atMean);
            Baseline += atMean;
        }

        Features = new ReadOnlyDictionary<string, double>(new OrderedDictionary<string, double>(sums.OrderByDescending(sum => Math.Abs(sum.Value))));
        Link = model.LinkOf(row, output);
    }

    /// <summary>The linear predictor of a row whose features are at their means in the fitted rows, with this row's offset.</summary>
    public double Baseline { get; }

    /// <summary>
    /// Coefficient × (value − mean) for each column that the model uses, from the largest magnitude down. A category has the sum over
    /// its indicators, and a missing value has 0.
    /// </summary>
    public IReadOnlyDictionary<string, double> Features { get; }

    /// <summary>The row's linear predictor.</summary>
    public double Link { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Lines(
    [
        $"Linear predictor {Printing.Number(Link)}, from a baseline of {Printing.Number(Baseline)}",
        .. Summary.firstRows(["feature", "contribution"], FuncConvert.FromFunc((KeyValuePair<string, double> entry) => new[] { entry.Key, Printing.Number(entry.Value) }), [.. Features]),
    ]);
}
