using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using Slope;

namespace Samples;

/// <summary>
/// f(x) = c + Σₕ vₕ·tanh(bₕ + Σⱼ xⱼ·wⱼₕ). The parameters are w input by input, which are the penalty's groups, and then
/// b, v and c. A ridge on v keeps the network from dodging the penalty by shrinking w and growing v.
/// </summary>
internal sealed class Network : IProblem
{
    public const int Inputs = 30;
    public const int Relevant = 6;
    public const double Noise = 0.3;
    private const int Hidden = 4;
    private const int Biases = Inputs * Hidden;
    private const int Outputs = Biases + Hidden;
    private const int Intercept = Outputs + Hidden;
    private const double Ridge = 0.01;

    private static readonly DescentOptions Options = new() { GroupSizes = [.. Enumerable.Repeat(Hidden, Inputs)], Tolerance = 1e-3, MaxIterations = 2000 };

    private readonly (double[] X, double Y)[] training;
    private readonly (double[] X, double Y)[] validation;
    private readonly (double[] X, double Y)[] test;
    private readonly double[] start;

    public Network(Random random)
    {
        double[] Normals(int count, double scale) => [.. Normal.Samples(random, 0, scale).Take(count)];
        (double[], double)[] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => Normals(Inputs, 1)).Select(x => (x, Truth(x) + Normal.Sample(random, 0, Noise)))];

        (training, validation, test) = (Rows(150), Rows(150), Rows(2000));
        start = Normals(Intercept + 1, 0.2);
    }

    /// <summary>The loss is not convex, so every fit has the same random start.</summary>
    public DescentResult Train(Penalty penalty) => ProximalGradient.Minimize(Loss, penalty, start, Options);

    public double[] ValidationErrors(double[] parameters) => Errors(parameters, validation);

    public double[] TestErrors(double[] parameters) => Errors(parameters, test);

    public string Describe(double[] parameters)
    {
        int[] kept = [.. Enumerable.Range(0, Inputs).Where(input => parameters.AsSpan(input * Hidden, Hidden).ContainsAnyExcept(0.0, -0.0))];
        return $"{kept.Length} inputs, {kept.Count(input => input < Relevant)} of them relevant";
    }

    private static double Truth(double[] x) => Math.Tanh(x[0] + x[1] - x[2]) + Math.Tanh(x[3] - x[4] + x[5]);

    private static double Predict(ReadOnlySpan<double> point, double[] x, Span<double> hidden)
    {
        for (int unit = 0; unit < Hidden; unit++)
        {
            double sum = point[Biases + unit];
            for (int input = 0; input < Inputs; input++)
            {
                sum += x[input] * point[(input * Hidden) + unit];
            }

            hidden[unit] = Math.Tanh(sum);
        }

        return point[Intercept] + TensorPrimitives.Dot<double>(point.Slice(Outputs, Hidden), hidden);
    }

    private static double[] Errors(double[] point, (double[] X, double Y)[] rows) =>
        Array.ConvertAll(rows, row => Predict(point, row.X, new double[Hidden]) - row.Y);

    /// <summary>Half of the mean squared error plus the ridge, with its gradient by backpropagation.</summary>
    private double Loss(ReadOnlySpan<double> point, Span<double> gradient)
    {
        ReadOnlySpan<double> outputs = point.Slice(Outputs, Hidden);
        double loss = Ridge * TensorPrimitives.SumOfSquares(outputs) / 2;
        TensorPrimitives.Multiply(outputs, Ridge, gradient.Slice(Outputs, Hidden));
        double[] hidden = new double[Hidden];
        foreach ((double[] x, double y) in training)
        {
            double error = Predict(point, x, hidden) - y;
            double share = error / training.Length;
            loss += share * error / 2;
            gradient[Intercept] += share;
            for (int unit = 0; unit < Hidden; unit++)
            {
                double back = share * outputs[unit] * (1 - (hidden[unit] * hidden[unit]));
                gradient[Outputs + unit] += share * hidden[unit];
                gradient[Biases + unit] += back;
                for (int input = 0; input < Inputs; input++)
                {
                    gradient[(input * Hidden) + unit] += back * x[input];
                }
            }
        }

        return loss;
    }
}
