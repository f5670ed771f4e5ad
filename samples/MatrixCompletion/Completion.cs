using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Slope;

namespace Samples;

/// <summary>Minimizes Σ (estimate − entry)²/2 over the training entries, plus the penalty. A matrix is its columns end to end.</summary>
internal sealed class Completion : IProblem
{
    public const int Rows = 40;
    public const int Columns = 25;
    public const int Rank = 4;
    public const double Noise = 0.5;
    private const double ZeroSingularValue = 1e-8;

    private readonly double[] entries;
    private readonly int[] training;
    private readonly int[] validation;
    private readonly int[] test;

    public Completion(Random random)
    {
        Matrix<double> Draw(int rows, int columns) => Matrix<double>.Build.Random(rows, columns, new Normal(random));

        entries = ((Draw(Rows, Rank) * Draw(Rank, Columns)) + (Noise * Draw(Rows, Columns))).ToColumnMajorArray();
        int[] cells = [.. Enumerable.Range(0, entries.Length)];
        random.Shuffle(cells);
        int quarter = cells.Length / 4;
        (validation, test, training) = (cells[..quarter], cells[quarter..(2 * quarter)], cells[(2 * quarter)..]);
    }

    public DescentResult Train(Penalty penalty) =>
        ProximalGradient.Minimize(Loss, (point, step) => Shrink(point, step, penalty), new double[entries.Length], new DescentOptions { Tolerance = 1e-3 });

    public double[] ValidationErrors(double[] parameters) => Errors(parameters, validation);

    public double[] TestErrors(double[] parameters) => Errors(parameters, test);

    public string Describe(double[] parameters) => $"rank {Decompose(parameters).S.Count(value => value > ZeroSingularValue)}";

    private static Svd<double> Decompose(ReadOnlySpan<double> point) => Matrix<double>.Build.Dense(Rows, Columns, point.ToArray()).Svd();

    /// <summary>The proximal operator of a penalty on singular values keeps the singular vectors.</summary>
    private static void Shrink(Span<double> point, double step, Penalty penalty)
    {
        Svd<double> svd = Decompose(point);
        double[] values = svd.S.ToArray();
        penalty.Prox(values, values, step);
        (svd.U * Matrix<double>.Build.Diagonal(Rows, Columns, values) * svd.VT).ToColumnMajorArray().CopyTo(point);
    }

    private double Loss(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double loss = 0;
        foreach (int cell in training)
        {
            gradient[cell] = point[cell] - entries[cell];
            loss += gradient[cell] * gradient[cell] / 2;
        }

        return loss;
    }

    private double[] Errors(double[] point, int[] cells) => Array.ConvertAll(cells, cell => point[cell] - entries[cell]);
}
