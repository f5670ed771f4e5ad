namespace Slope.Data;

/// <summary>Turns a file's genotypes into counts of a model's alleles, and reports how much of the model's score they cover.</summary>
internal sealed class CohortGenotypes
{
    /// <summary>The shares of the score's variance that missing calls may hold without a warning: in the whole file, as PLINK's default filters allow, and in one sample.</summary>
    private const double MostUncalled = 0.1;
    private const double MostUncalledInSample = 0.5;

    private readonly Reading reading;
    private readonly VariantMatch[] matches;
    private readonly StrandCheck strands;

    /// <summary>Each variant's mean in the fitted rows, and its share of the variance of the score.</summary>
    private readonly Dictionary<string, (double Mean, double Share)> fitted;
    private readonly List<string> uncalled = [];
    private readonly List<string> conflicting = [];

    /// <summary>For each sample, the share that its missing calls hold, in the variants that have any call.</summary>
    private double[] missingShares = [];

    public CohortGenotypes(Reading reading, SlopeModel model, VariantMatch[] matches)
    {
        (this.reading, this.matches, strands) = (reading, matches, new StrandCheck(matches));
        fitted = Shares(model, [.. matches.Select(match => match.Name)]);
        if (Absent.Any() && reading.Options.Missing != MissingPolicy.Mean)
        {
            throw reading.Error(
                $"The model uses the variants {Words.List(Absent.Select(match => match.Name))}, which the file lacks. {Mismatches()}"
                + $"That is {Printing.Whole(Absent.Count())} of {Printing.Whole(matches.Length)}, with {Percent(Absent.Select(match => match.Name))} of the score's variance. "
                + "Variants are matched by ID or position, and by alleles. Set ReadOptions.Missing = MissingPolicy.Mean to score without them.");
        }
    }

    public IEnumerable<string> Names => matches.Select(match => match.Name);

    /// <summary>The lines or columns of the file that are used.</summary>
    public IEnumerable<int> Places => matches.SelectMany(match => match.Sources).Select(source => source.Listed.Place).Distinct();

    private IEnumerable<VariantMatch> Absent => matches.Where(match => match.Sources.Length == 0);

    /// <summary>Each variant's copies of the model's allele, with NaN for no call. <paramref name="read"/> gives the file's own counts at a place.</summary>
    public IEnumerable<double[]> Counts(int rows, Func<int, double[]> read)
    {
        missingShares = new double[rows];
        foreach (VariantMatch match in matches)
        {
            (double mean, double share) = fitted[match.Name];
            double[] counts = strands.Settle(match, Merge(match, rows, read), mean);
            if (Array.TrueForAll(counts, double.IsNaN))
            {
                uncalled.Add(match.Name);
            }
            else
            {
                for (int row = 0; row < rows; row++)
                {
                    missingShares[row] += double.IsNaN(counts[row]) ? share : 0;
                }
            }

            yield return counts;
        }
    }

    /// <summary>To be called once the counts have been read.</summary>
    public VariantCoverage Report(Func<int, string> rowName)
    {
        double inCalls = missingShares.Average();
        var coverage = new VariantCoverage(matches.Length, [.. Absent.Select(match => match.Name)], Math.Min(1, uncalled.Sum(name => fitted[name].Share) + inCalls));
        reading.Note(coverage.ToString());
        Note(match => match.IsByPosition, (count, list) => $"Matched {count} by position and alleles, not by ID: {list}.");
        Note(match => Array.Exists(match.Sources, source => source.Orientation.IsFlipped), (count, list) => $"Read {count} on the other strand: {list}.");
        Note(match => Array.Exists(match.Sources, source => source.Orientation.IsSwapped), (count, list) => $"Counted the other allele of {count}, which the file has the other way round from the model: {list}.");
        Note(match => match.Sources.Length > 1, (count, list) => $"Merged the copies of {count} that the file repeats: {list}.");
        reading.Warn(conflicting, list => $"The copies of {list} disagree in some samples, which count as having no call there.");
        Warn(match => match is { IsVerified: false, Sources: [_, ..] }, list => $"The model was not fitted to PLINK's files, so it does not know which allele of {list} it counts. The file's own was taken.");
        Warn(match => match.IsByOrder, list => $"Neither ID, position nor alleles tell {list} from other variants, so they were matched by their order. That is right only if the file lists them as the training file did.");
        Warn(match => match.IsByPosition && match.Sources[0].IsSwappedIndel, list => $"Took an insertion for a deletion at the same position, or the reverse, in {list}. That is right only if the file swaps their alleles.");
        Warn(match => reading.Genotypes is null && match.Sources.Any(source => IsUnnamed(match, source)), list => $"The file does not name the one allele that its samples have at {list}, so they count as having no call. Give a .bed file, which does.");
        strands.Report(reading, Percent);
        reading.Warn(
            uncalled,
            list => $"{Printing.Whole(uncalled.Count)} of the model's {Printing.Count(matches.Length, "variant")}, with {Percent(uncalled)} of the score's variance, {(uncalled.Count == 1 ? "is absent or has" : "are absent or have")} no call: {list}. "
                + $"{Mismatches()}Each takes its training mean, so it adds the same to every sample's score.");
        int[] poor = [.. Enumerable.Range(0, missingShares.Length).Where(row => missingShares[row] > MostUncalledInSample)];
        if (inCalls > MostUncalled || poor.Length > 0)
        {
            int worst = Array.IndexOf(missingShares, missingShares.Max());
            reading.Warn(
                $"Missing calls hold {Words.Percent(inCalls)} of the score's variance{(poor.Length > 0 ? $", and over half of it in {Printing.Count(poor.Length, "sample")}" : "")}. "
                + $"The worst is {rowName(worst)}, with {Words.Percent(missingShares[worst])}. Each takes its training mean, which pulls such scores toward the average.");
        }

        return coverage;
    }

    /// <summary>
    /// A term's variance is b²·var(x) in the fitted rows, and the score's is their sum over the variants and the other penalized features,
    /// as if all were independent. A model that was not standardized does not know var(x), and takes 2f(1 − f), the variance under Hardy–Weinberg equilibrium.
    /// </summary>
    private static Dictionary<string, (double Mean, double Share)> Shares(SlopeModel model, HashSet<string> variants)
    {
        ModelForm form = model.Schema.Form;
        HashSet<int> kept = [.. form.Keep];
        double Variance(Core.Term term) =>
            form.Standardize ? term.Standardized * term.Standardized
            : variants.Contains(model.FeatureNames[term.Feature]) ? term.Coefficient * term.Coefficient * term.Mean * (1 - (term.Mean / 2))
            : 0;
        ILookup<string, Core.Term> terms = model.Fit.Terms.Where(term => !kept.Contains(term.Feature) || variants.Contains(model.FeatureNames[term.Feature])).ToLookup(term => model.FeatureNames[term.Feature]);
        double total = Math.Max(double.Epsilon, terms.Sum(own => own.Sum(Variance)));
        return terms.ToDictionary(own => own.Key, own => (own.First().Mean, own.Sum(Variance) / total));
    }

    /// <summary>As PLINK merges copies by default: a call stands unless another copy contradicts it.</summary>
    private double[] Merge(VariantMatch match, int rows, Func<int, double[]> read)
    {
        double[] merged = new double[rows];
        Array.Fill(merged, double.NaN);
        HashSet<int> conflicts = [];
        foreach ((ListedVariant listed, Orientation orientation) in match.Sources.Where(source => !IsUnnamed(match, source)))
        {
            double[] own = read(listed.Place);
            for (int row = 0; row < rows; row++)
            {
                double count = orientation.IsSwapped ? 2 - own[row] : own[row];
                if (double.IsNaN(merged[row]))
                {
                    merged[row] = count;
                }
                else if (!double.IsNaN(count) && count != merged[row])
                {
                    conflicts.Add(row);
                }
            }
        }

        foreach (int row in conflicts)
        {
            merged[row] = double.NaN;
        }

        if (conflicts.Count > 0)
        {
            conflicting.Add(match.Name);
        }

        return merged;
    }

    /// <summary>PLINK 1.9's .raw file calls a variant ID_0 if all samples have the same allele, and counts 0 copies whichever that is.</summary>
    private static bool IsUnnamed(VariantMatch match, VariantSource source) => match.IsVerified && !Alleles.AnyIsKnown(source.Listed.Variant);

    private void Warn(Func<VariantMatch, bool> holds, Func<string, string> warning) => reading.Warn(matches.Where(holds).Select(match => match.Name), warning);

    private string Percent(IEnumerable<string> names) => Words.Percent(names.Sum(name => fitted[name].Share));

    private string Mismatches() => Absent.FirstOrDefault(match => match.Mismatch is not null) is { Mismatch: { } own } first
        ? $"Where the model has {Words.Quote(first.Name)} with the alleles {Words.Quote(first.Variant.Alleles)}, the file has {Words.Quote(own.Alleles)}. "
        : "";

    private void Note(Predicate<VariantMatch> holds, Func<string, string, string> notice)
    {
        VariantMatch[] some = Array.FindAll(matches, holds);
        reading.Note(some.Select(match => match.Name), list => notice(Printing.Count(some.Length, "variant"), list));
    }
}
