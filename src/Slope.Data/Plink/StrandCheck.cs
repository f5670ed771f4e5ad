namespace Slope.Data;

/// <summary>
/// Settles the strand of A/T and C/G variants, whose alleles cannot show it. They are taken as they are written, unless the file has
/// other variants on the other strand, and their allele frequency is clearly the mirror image of the training rows'.
/// </summary>
internal sealed class StrandCheck(VariantMatch[] matches)
{
    /// <summary>Frequencies differ between populations, so the usual practice trusts them only outside 0.4 to 0.6.</summary>
    private const double LeastFromHalf = 0.1;

    /// <summary>The calls must also be this many times likelier under one strand than under the other, which a few samples cannot show.</summary>
    private const double LeastLikelihoodRatio = 1000;

    private readonly bool hasFlips = matches.Any(match => Array.Exists(match.Sources, source => source.Orientation.IsFlipped));
    private readonly List<string> reversed = [];
    private readonly List<string> doubtful = [];
    private readonly List<string> unsettled = [];

    /// <summary>The counts of the model's allele, from those that the alleles' names give.</summary>
    public double[] Settle(VariantMatch match, double[] counts, double trainingMean)
    {
        if (match is not { IsVerified: true, Sources: [var source, ..] } || !Alleles.IsPalindromic(match.Variant, source.Listed.Variant, source.Orientation))
        {
            return counts;
        }

        // Two .raw files may name one allele each. If those are A and T, the names say nothing at all.
        bool namesTell = source.Orientation.Confirmed > 0;
        (double samples, double frequency) = FrequencyOf(counts);
        switch (IsMirrored(samples, frequency, trainingMean / 2))
        {
            case true when hasFlips || !namesTell:
                reversed.Add(match.Name);
                return Array.ConvertAll(counts, count => 2 - count);
            case null when !namesTell:
                unsettled.Add(match.Name);
                return Array.ConvertAll(counts, _ => double.NaN);
            case true:
            case null when hasFlips || source.Orientation.IsSwapped:
                doubtful.Add(match.Name);
                return counts;
            default:
                return counts;
        }
    }

    /// <summary><paramref name="share"/> words the share of the score's variance that some variants hold.</summary>
    public void Report(Reading reading, Func<IEnumerable<string>, string> share)
    {
        reading.Note(reversed, list => $"Read {Printing.Count(reversed.Count, "variant")} on the other strand, because their allele frequencies mirror the model's: {list}.");
        reading.Warn(
            doubtful,
            list => $"The alleles of {list} are A/T or C/G, which would look the same on the other strand, and their frequencies do not confirm this one. "
                + $"They were taken as written, and hold {share(doubtful)} of the score's variance. If the file has them on the other strand, mend that with plink --flip.");
        reading.Warn(unsettled, list => $"For {list}, the file's allele could be the model's on the other strand, or the other allele, so they count as having no call. Give a .bed file, which names both alleles.");
    }

    /// <summary>Whether some samples' allele frequency is clearly the mirror image of an earlier one, or clearly that one. Null if neither.</summary>
    public static bool? IsMirrored(double samples, double now, double before)
    {
        // ln of the binomial likelihood of the calls at the earlier frequency, over that at its mirror image.
        double logRatio = 2 * samples * ((2 * now) - 1) * Math.Log(before / (1 - before));
        return Math.Min(Math.Abs(before - 0.5), Math.Abs(now - 0.5)) > LeastFromHalf && Math.Abs(logRatio) > Math.Log(LeastLikelihoodRatio) ? logRatio < 0 : null;
    }

    /// <summary>The number of samples that have a call, and the frequency of the counted allele among them.</summary>
    public static (double Samples, double Frequency) FrequencyOf(double[] counts)
    {
        double[] called = Array.FindAll(counts, double.IsFinite);
        return (called.Length, called.DefaultIfEmpty(1).Average() / 2);
    }
}
