// From a goal to a penalty, to fits that keep its promise: dotnet run -c Release --project samples/DesignToFit
using Slope;

const int Runs = 20;

// What is believed of the data: 400 rows, 1,000 standardized features, a fifth of them with a coefficient of 0.25.
var setting = TheorySetting.OfSize(epsilon: 0.2, rows: 400, features: 1000, sigma: 0.5, Prior.Constant(0.25), TheoryUnits.Fit);
DesignGoal goal = DesignGoal.Tpp(0.7);
PenaltyDesign design = SlopeTheory.Design(setting, goal);

Console.WriteLine($"Goal: {goal}. Observed figures are means over {Runs} simulated data sets.");
Console.WriteLine($"{"",-12}{"promised TPP",14}{"observed",10}{"promised FDP",14}{"observed",10}");
Compare("two levels", design.TwoLevel);
if (design.Lasso is { } lasso)
{
    Compare("lasso", lasso);
}
else
{
    Console.WriteLine("No lasso reaches this goal.");
}

Penalty best = design.TwoLevel.Penalty;
Console.WriteLine($"The two levels have lambda {best.Lambda:G3}, ratio {best.Ratio:G3} and {best.Split}.");

void Compare(string name, TheoryPrediction promise)
{
    Recovery Fit(int seed)
    {
        // The fit is an ordinary one, and never sees the true coefficients.
        SeededProblem problem = SlopeSimulation.Draw(setting, seed);
        return problem.Measure(SlopeRegression.Fit(problem.Data, promise.Penalty).Coefficients);
    }

    Recovery[] runs = [.. Enumerable.Range(1, Runs).Select(Fit)];
    Console.WriteLine($"{name,-12}{promise.Tpp,14:F3}{runs.Average(run => run.Tpp),10:F3}{promise.Fdp,14:F3}{runs.Average(run => run.Fdp),10:F3}");
}
