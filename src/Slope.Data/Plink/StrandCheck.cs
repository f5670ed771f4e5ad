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

    /// <summary>Whether the counts, as the alleles' names give them, are those of the model's other allele.</summary>
    public bool IsReversed(VariantMatch match, double[] counts, double trainingMean)
    {
        bool isPalindromic = match.IsVerified && match.Sources.Length > 0 && (Alleles.IsPalindromic(match.Wanted.Readings[^1]) || Alleles.IsPalindromic(match.Sources[0].Listed.Variant));
        if (!isPalindromic)
        {
            return false;
        }

        double[] called = Array.FindAll(counts, double.IsFinite);
        (double before, double now) = (trainingMean / 2, called.DefaultIfEmpty(1).Average() / 2);

        // ln of the binomial likelihood of the calls at the training frequency, over that at its mirror image.
        double logRatio = 2 * called.Length * ((2 * now) - 1) * Math.Log(before / (1 - before));
        bool isClear = Math.Min(Math.Abs(before - 0.5), Math.Abs(now - 0.5)) > LeastFromHalf && Math.Abs(logRatio) > Math.Log(LeastLikelihoodRatio);
        bool isMirrored = isClear && logRatio < 0;
        bool isInDoubt = isClear ? isMirrored : hasFlips || Array.Exists(match.Sources, source => source.Orientation.IsSwapped);
        (isMirrored && hasFlips ? reversed : isInDoubt ? doubtful : null)?.Add(match.Name);
        return isMirrored && hasFlips;
    }

    /// <summary><paramref name="share"/> words the share of the score's variance that some variants hold.</summary>
    public void Report(Reading reading, Func<IEnumerable<string>, string> share)
    {
        reading.Note(reversed, list => $"Read {Words.Count(reversed.Count, "A/T or C/G variant")} on the other strand, because their allele frequencies mirror the model's: {list}.");
        reading.Warn(
            doubtful,
            list => $"The alleles of {list} are A/T or C/G, which would look the same on the other strand, and their frequencies do not confirm this one. "
                + $"They were taken as written, and hold {share(doubtful)} of the score's variance. If the file has them on the other strand, mend that with plink --flip.");
    }
}
