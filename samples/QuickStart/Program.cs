// Tunes a model, looks at it, saves it and predicts: dotnet run -c Release --project samples/QuickStart
using Slope;
using Slope.Data;

string file = Path.Combine(AppContext.BaseDirectory, "diabetes.csv");
Dataset data = DataFile.Read(file, new ReadOptions { Target = "progression" }).Dataset;

// Cross-validation chooses the strength, the ratio and the top, and scores the lasso on the same folds.
TuneResult tuned = SlopeRegression.Tune(data);
SlopeModel model = tuned.Model;
Console.WriteLine($"Chose lambda {model.Lambda:G3}, ratio {model.Penalty.Ratio}, top {model.Top}, with a duality gap of {model.RelativeGap:G2}.");
Console.WriteLine($"Cross-validated MSE {tuned.Best.Mean:F0} ± {tuned.Best.StandardError:F0}; the lasso's is {tuned.Lasso.Mean:F0}.");

Console.WriteLine($"{"(intercept)",-12}{model.Intercept,10:F3}");
foreach (ModelTerm term in model.Terms)
{
    Console.WriteLine($"{term.Name,-12}{term.Coefficient,10:F3}");
}

// `slope predict` reads the same file.
string saved = Path.Combine(AppContext.BaseDirectory, "diabetes.json");
model.Save(saved);

// age, sex, bmi, bp and s1 to s6
double[,] patient = { { 50, 1, 31.5, 98, 190, 115, 42, 4.5, 4.9, 95 } };
Console.WriteLine($"Predicted progression of a new patient: {SlopeModel.Load(saved).Predict(patient)[0]:F1}");
