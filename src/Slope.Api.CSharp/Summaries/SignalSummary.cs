using static System.FormattableString;
using static Slope.Printing;

namespace Slope;

/// <summary>The sentences about a learned signal that the façade, the command line and the reports share.</summary>
internal static class SignalSummary
{
    /// <summary>Similar sizes count as shown above this probability, and as ruled out below the next.</summary>
    private const double LikelySimilar = 0.8;

    private const double UnlikelySimilar = 0.2;

    /// <summary>A smaller gain in theory is lost in the noise of tuning.</summary>
    private const double WorthwhileGain = 0.1;

    public static string Heading(SignalResult signal)
    {
        int kept = signal.Schema.Form.Keep.Length;
        string response = signal.Schema.TargetName is { } name ? $" in {name}" : "";
        string adjusted = kept > 0 ? $", beyond {Count(kept, "kept feature")}" : "";
        return $"The signal{response}, from {ModelSummary.Source(signal.Schema)} and {Count(signal.Ranking.Length, "feature")}{adjusted}.";
    }

    /// <summary>The answer in one sentence.</summary>
    public static string Outcome(SignalResult signal)
    {
        (CredibleInterval count, CredibleInterval share) = (signal.Signals, signal.Explained);
        return !signal.Value.HasEnoughRows ? $"The data cannot tell how many features matter: it may be anything from {Whole((long)count.Lower)} to {Whole((long)count.Upper)}, or more if their effects are small."
            : !signal.ShowsSignal ? $"The response shows no clear signal: the features explain at most {Percent(share.Upper)} of it."
            : $"About {Count((long)count.Estimate, "feature")} {(count.Estimate == 1 ? "matters, and explains" : "matter, and explain")} {Percent(share.Estimate)} of the variance{(signal.Family == Family.Cox ? " on the scale of the log hazard" : "")}.";
    }

    /// <summary>What was learned, in the data's units, for a result that rests on it.</summary>
    public static string Learned(SignalResult signal)
    {
        (CredibleInterval count, int kept) = (signal.Signals, signal.Schema.Form.Keep.Length);
        string source = $"Learned from {Count(signal.Schema.Rows, "row")}{(signal.Schema.TargetName is { } name ? $" of {name}" : "")}{(kept > 0 ? $", beyond {Count(kept, "kept feature")}" : "")}";
        string noise = signal.Sigma is { } sigma ? $" The noise has a standard deviation of {Number(sigma.Estimate, 3)}." : "";
        string size = signal is { Sigma: not null, Sizes: [_, ..] sizes } ? $" A typical effect is {Number(sizes[sizes.Count / 2], 3)} for each standard deviation of its feature." : "";
        return $"{source}: {Whole((long)count.Estimate)} ({Whole((long)count.Lower)} to {Whole((long)count.Upper)}) of {Count(signal.Ranking.Length, "feature")} matter, and explain {Share(signal.Explained)} of the variance.{size}{noise}";
    }

    /// <summary>Each row has a name, the estimate and the two ends of its interval.</summary>
    public static IEnumerable<string[]> Estimates(SignalResult signal)
    {
        yield return Row("features that matter", signal.Signals, count => Whole((long)count));
        yield return Row("variance explained", signal.Explained, Percent);
        if (signal.Sigma is { } sigma)
        {
            yield return Row("noise (sigma)", sigma, value => Number(value));
        }
    }

    /// <summary>Whether the effects are of similar size, and what follows for two levels. Null if no signal shows.</summary>
    public static string? Sizes(SignalResult signal)
    {
        if (!signal.ShowsSignal || signal.Signals.Estimate < 2)
        {
            return null;
        }

        if (!signal.Value.HasEnoughRows)
        {
            return "The data cannot tell whether the effects are of similar size, nor whether two levels would beat the lasso.";
        }

        string chance = $"the probability that they are similar is {Probability(signal.SimilarSizes)}.";
        (string sizes, string verb) = signal.SimilarSizes switch
        {
            >= LikelySimilar => ($"The effects are of similar size: {chance}", "should"),
            <= UnlikelySimilar => ($"The effects differ in size: {chance}", "should still"),
            _ => ($"The data do not show whether the effects are of similar size: {chance}", "may"),
        };
        return signal.TwoLevelGain switch
        {
            null => sizes,
            >= WorthwhileGain and var gain => $"{sizes} Two levels {verb} beat the lasso: in theory, on independent columns, they save {Percent(gain)} of its estimation error.",
            _ when signal.SimilarSizes >= LikelySimilar => $"{sizes} That favours two levels, but the effects are too few for them to gain much over the lasso.",
            _ => $"{sizes} The lasso should do about as well as two levels.",
        };
    }

    public static string Chains(SignalResult signal) =>
        Invariant($"The {Core.Posterior.Sampler.Chains} chains of {Whole(signal.Iterations)} iterations {(signal.Converged ? "agree" : "DISAGREE")} (R-hat {signal.RHat:F2}).");

    /// <summary>How much of one model's selection is false.</summary>
    public static string Rates(SignalResult signal, SlopeModel model)
    {
        int selected = model.Support.Except(model.Schema.Form.Keep).Count();
        SelectionRates rates = signal.RatesOf(model);
        string found = signal.ShowsSignal
            ? $"The fit has found {Share(rates.Tpp)} of the features that matter (TPP)."
            : "The response shows no clear signal.";
        return selected == 0 ? $"The fit selects nothing, so none of it is false. {Outcome(signal)}"
            : $"Of the {Count(selected, "selected feature")}, an estimated {Share(rates.Fdp)} are false (FDP). {found} The ranges are 90% intervals.";
    }

    /// <summary>Two decimals, but never a rounded 0 or 1.</summary>
    public static string Probability(double value) => value switch
    {
        > 0.99 => ">0.99",
        < 0.01 => "<0.01",
        _ => Invariant($"{value:F2}"),
    };

    public static string Share(CredibleInterval share) => Invariant($"{100 * share.Estimate:F0}% ({100 * share.Lower:F0}% to {100 * share.Upper:F0}%)");

    public static IEnumerable<string> Warnings(SignalResult signal)
    {
        if (!signal.Converged)
        {
            yield return Invariant($"The chains that learn the signal disagree after {Whole(signal.Iterations)} iterations: R-hat is {signal.RHat:F2}, and a feature's probability may be off by {signal.Value.Agreement.ProbabilityError:F2}. Its figures are rough, and more iterations may help.");
        }

        if (!signal.Value.HasEnoughRows)
        {
            yield return $"With {Count(signal.Value.Rows, "row")} for {Count(signal.Ranking.Length, "feature")}, the data cannot tell how many matter, nor which of the weaker ones. The count, the FDP and the TPP then lean on the prior, which leaves out effects far below a standard error.";
        }

        if (signal.Value.IsSeries)
        {
            yield return "The rows are a series, but the signal is learned as if they were independent. If the noise persists from row to row, features look surer than they are.";
        }

        if (signal.Value.TiedShare > 0.5)
        {
            yield return $"{Percent(signal.Value.TiedShare)} of the responses are equal, so the noise is far from the model's: the effects and the share explained may be too small. Two classes need the binomial family.";
        }
    }

    private static string[] Row(string name, CredibleInterval interval, Func<double, string> format) => [name, format(interval.Estimate), format(interval.Lower), format(interval.Upper)];
}
