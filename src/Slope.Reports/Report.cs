using Microsoft.FSharp.Core;

namespace Slope.Reports;

/// <summary>A result as charts, and as one HTML page that loads nothing from elsewhere. It never changes.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Report
{
    private readonly string body;

    internal Report(string title, string summary, IReadOnlyList<Chart> charts, string body) => (Title, Summary, Charts, this.body) = (title, summary, charts, body);

    /// <summary>The page's heading, as plain text.</summary>
    public string Title { get; }

    /// <summary>The answer that the page opens with, as plain text.</summary>
    public string Summary { get; }

    /// <summary>The charts, in the page's order.</summary>
    public IReadOnlyList<Chart> Charts { get; }

    internal string Printed => ToString();

    /// <summary>The chart with this <see cref="Chart.Name"/>.</summary>
    /// <exception cref="KeyNotFoundException">The report has no such chart; the message lists those that it has.</exception>
    public Chart this[string name] => Charts.FirstOrDefault(chart => chart.Name == name)
        ?? throw new KeyNotFoundException($"The report has no chart '{name}'. It has: {string.Join(", ", Charts.Select(chart => chart.Name))}.");

    /// <summary>A model's coefficients, and how well it predicts the rows of a data set.</summary>
    /// <param name="data">Rows with a response: those that were fitted, or others.</param>
    /// <param name="model">The model.</param>
    /// <param name="extras">What else is known of the model.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Report OfFit(Dataset data, SlopeModel model, FitExtras? extras = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        return FitPage.Of(data, model, extras ?? new FitExtras(), cancellationToken).ToReport();
    }

    /// <summary>The cross-validation beside the lasso's, the chosen model, and its held-out predictions, which take one fit for each fold.</summary>
    /// <param name="data">The data set that was tuned on.</param>
    /// <param name="tuning">The outcome.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Report OfTuning(Dataset data, TuneResult tuning, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tuning);
        return OfFit(data, tuning.Model, new FitExtras { Tuning = tuning }, cancellationToken);
    }

    /// <summary>The coefficients as the strength falls, and where they merge.</summary>
    public static Report OfPath(SlopePath path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return PathPage.Of(path, signal: null).ToReport();
    }

    /// <summary>The same, with the path's trade-off between FDP and TPP under a signal that was learned from the same data.</summary>
    public static Report OfPathRates(SlopePath path, SignalResult signal)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(signal);
        return PathPage.Of(path, signal).ToReport();
    }

    /// <summary>The features' probabilities along the columns, the learned sizes of the effects, and what finding more of them would cost.</summary>
    public static Report OfSignal(SignalResult signal)
    {
        ArgumentNullException.ThrowIfNull(signal);
        return SignalPage.Of(signal).ToReport();
    }

    /// <summary>Each cluster's evidence along the columns, with the threshold, and a table of the discoveries.</summary>
    public static Report OfSelection(SelectionResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return SelectionPage.Of(result).ToReport();
    }

    /// <summary>The discoveries, the power and the share explained as the rows grow.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="sizes">The numbers of rows for its table. By default they are 1, 2, 3 and 5 times those at hand.</param>
    /// <param name="goal">A goal to give the rows for.</param>
    public static Report OfPlan(StudyPlan plan, IReadOnlyList<int>? sizes = null, PlanGoal? goal = null)
    {
        ArgumentNullException.ThrowIfNull(plan);
        return PlanPage.Of(plan, sizes is [_, ..] ? sizes : plan.UsualSizes, goal).ToReport();
    }

    /// <summary>η for a prediction, and its place against the best that its setting allows.</summary>
    public static Report OfPrediction(TheorySetting setting, TheoryPrediction prediction, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(setting);
        ArgumentNullException.ThrowIfNull(prediction);
        return TheoryPages.OfPrediction(setting, prediction, new CurveTracer(threads, cancellationToken)).ToReport();
    }

    /// <summary>Each run's TPP, FDP and MSE beside the prediction, and η.</summary>
    public static Report OfSimulation(TheorySetting setting, SimulationResult result) => OfSimulation(setting, result, 0, CancellationToken.None);

    /// <summary>The same, with control of the work that the curves of given columns take.</summary>
    public static Report OfSimulation(TheorySetting setting, SimulationResult result, int threads, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(setting);
        ArgumentNullException.ThrowIfNull(result);
        return SimulationPage.Of(setting, result, new CurveTracer(threads, cancellationToken)).ToReport();
    }

    /// <summary>The whole trade-off curves, with a table of the points that were asked for.</summary>
    /// <param name="curves">The points.</param>
    /// <param name="setting">Their setting, if they are those of a fixed prior.</param>
    /// <param name="fdp">Over all priors, an FDP to mark among the regions at each point's TPP.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Report OfTradeoff(TradeoffCurves curves, TheorySetting? setting = null, double? fdp = null, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(curves);
        return TradeoffPage.Of(curves, setting, fdp, new CurveTracer(threads, cancellationToken)).ToReport();
    }

    /// <summary>A design and the best lasso, each in its place on the setting's trade-off curves.</summary>
    public static Report OfDesign(TheorySetting setting, DesignGoal goal, PenaltyDesign design, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(setting);
        ArgumentNullException.ThrowIfNull(goal);
        ArgumentNullException.ThrowIfNull(design);
        return TheoryPages.OfDesign(setting, goal, design, new CurveTracer(threads, cancellationToken)).ToReport();
    }

    /// <summary>The whole page.</summary>
    /// <param name="command">The command or code that made the result, which the page ends with.</param>
    public string ToHtml(string? command = null) => PageFrame.Around(Title, Summary, body, command);

    /// <summary>Saves the page. The file is written whole or not at all.</summary>
    /// <param name="path">The file.</param>
    /// <param name="command">The command or code that made the result, which the page ends with.</param>
    public void Save(string path, string? command = null) => AtomicFile.WriteText(path, ToHtml(command));

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Lines([Title, Summary, $"Charts: {string.Join(", ", Charts.Select(chart => chart.Name))}"]);
}
