using Slope.Core;

namespace Slope;

/// <summary>Predicts each row from the fit of the fold that held it out.</summary>
internal static class OutOfFold
{
    /// <summary>Tells a data set from one whose rows are others, or in another order, without keeping it alive.</summary>
    public static int Fingerprint(Dataset data)
    {
        var hash = default(HashCode);
        foreach (double value in (data.Response ?? []).Concat(data.Features > 0 ? data.Column(0) : []))
        {
            hash.Add(value);
        }

        return hash.ToHashCode();
    }

    /// <summary>Each row's means, or null if it was never held out.</summary>
    public static double[]?[] Means(TuneResult tuning, Dataset data, CancellationToken cancellationToken)
    {
        SlopeModel model = tuning.Model;
        if (data.Rows != model.Rows || !data.FeatureNames.SequenceEqual(model.FeatureNames) || Fingerprint(data) != tuning.Fingerprint)
        {
            throw new ArgumentException("The data set is not the one that was tuned on.", nameof(data));
        }

        var means = new double[]?[data.Rows];
        foreach (IGrouping<int, int> fold in Enumerable.Range(0, data.Rows).GroupBy(row => tuning.FoldOfRow[row]).Where(fold => fold.Key >= 0))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Fit fit = tuning.Result.FoldFits[fold.Key];
            double[][] predicted = Predictions.Means(new SlopeModel(fit, model.Schema), data);

            // Relative risks from different fits compare only against a common row, which is the mean one.
            double reference = model.LastTime is null ? 1 : Predictions.RiskOfMeanRow(fit);
            foreach (int row in fold)
            {
                means[row] = Array.ConvertAll(predicted[row], mean => mean / reference);
            }
        }

        return means;
    }
}
