using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Slope;

namespace Samples;

/// <summary>A model with a smooth loss, and data in three parts: for training, validation and testing.</summary>
internal interface IProblem
{
    DescentResult Train(Penalty penalty);

    double[] ValidationErrors(double[] parameters);

    double[] TestErrors(double[] parameters);

    string Describe(double[] parameters);
}

/// <summary>
/// Tunes one level and two levels on the validation data, and compares the winners on the test data.
/// Each side has the same number of fits: one level spends them all on strengths, and two levels share them among shapes.
/// </summary>
internal static class Contest
{
    private const int StrengthsForEachShape = 8;
    private static readonly double[] Ratios = [0.9, 0.6, 0.3];

    public static void Run(IProblem problem, double weakest, double strongest, int[] tops)
    {
        double[] Strengths(int count) => Generate.LogSpaced(count, Math.Log10(weakest), Math.Log10(strongest));

        // The two levels lie on either side of the strength.
        Penalty[] twoLevels =
        [
            .. from ratio in Ratios
               from top in tops
               from strength in Strengths(StrengthsForEachShape)
               select Penalty.TwoLevel(strength / Math.Sqrt(ratio), strength * Math.Sqrt(ratio), Split.Top(top)),
        ];

        Console.WriteLine($"{"",-12}{"lambda",8}{"ratio",7}{"top",5}{"validation MSE",16}{"test MSE",10}");
        double[] one = Tune("one level", problem, Strengths(twoLevels.Length).Select(Penalty.Lasso));
        double[] two = Tune("two levels", problem, twoLevels);

        double[] gains = [.. one.Zip(two, (first, second) => (first * first) - (second * second))];
        double standardError = gains.StandardDeviation() / Math.Sqrt(gains.Length);
        Console.WriteLine($"The test MSE is lower with {(gains.Mean() > 0 ? "two levels" : "one level")}, by {Math.Abs(gains.Mean()):F4} (paired standard error {standardError:F4}).");
    }

    /// <summary>Prints the penalty with the least validation error, and returns its test errors.</summary>
    private static double[] Tune(string name, IProblem problem, IEnumerable<Penalty> penalties)
    {
        (Penalty best, DescentResult fit) = penalties
            .Select(penalty => (penalty, fit: problem.Train(penalty)))
            .MinBy(candidate => MeanSquare(problem.ValidationErrors([.. candidate.fit.Point])));

        double[] point = [.. fit.Point];
        double[] errors = problem.TestErrors(point);
        string note = fit.Converged ? "" : $" (stopped after {fit.Iterations} steps)";
        Console.WriteLine($"{name,-12}{best.Lambda,8:G3}{best.Ratio,7:G2}{best.Split?.Count,5}{MeanSquare(problem.ValidationErrors(point)),16:F4}{MeanSquare(errors),10:F4}  {problem.Describe(point)}{note}");
        return errors;
    }

    private static double MeanSquare(double[] errors) => errors.Average(error => error * error);
}
