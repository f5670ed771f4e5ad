namespace Slope.Bench;

/// <summary>A model's relative duality gap, from its published coefficients, with plain loops and a sort.</summary>
internal sealed class PlainGap
{
    private readonly Sample sample;
    private readonly (int Feature, double Mean, double Deviation)[] columns;

    public PlainGap(Sample sample)
    {
        this.sample = sample;
        columns = [.. Enumerable.Range(0, sample.Features).Select(Describe).Where(column => column.Deviation > 0)];
    }

    public double Of(SlopeModel model)
    {
        int outputs = model.Intercepts.Count;
        int rows = sample.Rows;
        double[][] coefficients = [.. Enumerable.Range(0, outputs).Select(model.CoefficientsOf)];
        double[][] linear = [.. model.Intercepts.Select(intercept => Enumerable.Repeat(intercept, rows).ToArray())];
        foreach ((int output, double[] values) in coefficients.Index())
        {
            Array.ForEach([.. model.Support], feature => sample.AddColumn(feature, values[feature], linear[output]));
        }

        double Target(int output, int row) => outputs == 1 ? sample.Y[row] : sample.Y[row] == output ? 1 : 0;
        double Mean(int output, int row) => model.Family switch
        {
            Family.Gaussian => linear[0][row],
            Family.Binomial => 1 / (1 + Math.Exp(-linear[0][row])),
            Family.Poisson => Math.Exp(linear[0][row]),
            _ => 1 / linear.Sum(other => Math.Exp(other[row] - linear[output][row])),
        };
        double[][] residuals = [.. linear.Select((_, output) => Enumerable.Range(0, rows).Select(row => Target(output, row) - Mean(output, row)).ToArray())];

        double[] weights = model.Penalty.Weights(outputs * columns.Length);
        double penalty = coefficients.SelectMany(values => columns.Select(column => Math.Abs(values[column.Feature]) * column.Deviation)).OrderDescending().Zip(weights, (size, weight) => size * weight).Sum();
        double shrink = 1 / Math.Max(1, DualNorm(residuals.SelectMany(Correlations), weights));

        // With the conjugate c of the family's cumulant, the dual objective is the mean of c(y) − c(y − shrink·r).
        double OverRows(Func<int, int, double> term) => Enumerable.Range(0, outputs).Sum(output => Enumerable.Range(0, rows).Sum(row => term(output, row))) / rows;
        double saturated = OverRows((output, row) => Conjugate(model.Family, Target(output, row)));
        double loss = OverRows((output, row) => Conjugate(model.Family, Target(output, row)) - Conjugate(model.Family, Mean(output, row)) - (residuals[output][row] * linear[output][row]));
        double dual = saturated - OverRows((output, row) => Conjugate(model.Family, Target(output, row) - (shrink * residuals[output][row])));
        return Math.Abs(loss + penalty - dual) / (loss + penalty);
    }

    /// <summary>The same for least squares of several responses, whose penalty ranks each feature's length over them.</summary>
    public double Of(SlopeModel model, double[][] responses)
    {
        static double Length(IEnumerable<double> values) => Math.Sqrt(values.Sum(value => value * value));
        double[][] coefficients = [.. responses.Select((_, output) => model.CoefficientsOf(output))];
        double[][] residuals = [.. responses.Zip(model.Intercepts, (values, intercept) => Array.ConvertAll(values, value => value - intercept))];
        foreach ((double[] values, double[] residual) in coefficients.Zip(residuals))
        {
            Array.ForEach([.. model.Support], feature => sample.AddColumn(feature, -values[feature], residual));
        }

        double[] weights = model.Penalty.Weights(columns.Length);
        double penalty = columns.Select(column => Length(coefficients.Select(values => values[column.Feature])) * column.Deviation).OrderDescending().Zip(weights, (size, weight) => size * weight).Sum();
        double[][] gradients = [.. residuals.Select(residual => Correlations(residual).ToArray())];
        double shrink = 1 / Math.Max(1, DualNorm(columns.Select((_, column) => Length(gradients.Select(gradient => gradient[column]))), weights));
        (double Y, double Residual)[] cells = [.. responses.SelectMany(values => values).Zip(residuals.SelectMany(values => values))];
        double loss = cells.Average(cell => cell.Residual * cell.Residual / 2) * responses.Length;
        double dual = (shrink * cells.Average(cell => cell.Y * cell.Residual) * responses.Length) - (shrink * shrink * loss);
        return Math.Abs(loss + penalty - dual) / (loss + penalty);
    }

    private static double Conjugate(Family family, double mean)
    {
        static double Entropy(double x) => x > 0 ? x * Math.Log(x) : 0;
        return family switch
        {
            Family.Gaussian => mean * mean / 2,
            Family.Binomial => Entropy(mean) + Entropy(1 - mean),
            Family.Poisson => Entropy(mean) - mean,
            _ => Entropy(mean),
        };
    }

    private static double DualNorm(IEnumerable<double> gradient, double[] weights)
    {
        (double sum, double budget, double largest) = (0, 0, 0);
        foreach ((int rank, double size) in gradient.Select(Math.Abs).OrderDescending().Index())
        {
            (sum, budget) = (sum + size, budget + weights[rank]);
            largest = Math.Max(largest, sum / budget);
        }

        return largest;
    }

    private IEnumerable<double> Correlations(double[] residual)
    {
        double total = residual.Sum();
        foreach ((int feature, double mean, double deviation) in columns)
        {
            double sum = -mean * total;
            for ((int entry, int end) = sample.Entries(feature); entry < end; entry++)
            {
                sum += sample.X[entry] * residual[sample.RowOf(entry)];
            }

            yield return sum / deviation / sample.Rows;
        }
    }

    private (int Feature, double Mean, double Deviation) Describe(int feature)
    {
        (int first, int end) = sample.Entries(feature);
        double[] values = sample.X[first..end];
        double mean = values.Sum() / sample.Rows;
        double squares = values.Sum(value => (value - mean) * (value - mean)) + ((sample.Rows - values.Length) * mean * mean);
        return (feature, mean, Math.Sqrt(squares / sample.Rows));
    }
}
