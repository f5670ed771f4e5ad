namespace Slope.Data;

/// <summary>Finds the features of a reference panel in another file, by the rules of scoring.</summary>
internal sealed class PanelMatch(Reading reading, Dataset panel)
{
    public ModelVariant[] Wanted { get; } = [.. panel.FeatureNames.Select((name, feature) => new ModelVariant(name, panel.Notations?[feature].Variant))];

    /// <summary>
    /// For each of the panel's features: its places in the file, each with −1 if it counts the other allele there, or 1. The strand of an A/T or
    /// C/G variant is settled as in <see cref="StrandCheck"/>, by the number of samples at a place and their frequency, which may be NaN.
    /// </summary>
    public (int Place, double Sign)[][] Find(List<ListedVariant> listed, Func<int, (double Samples, double Frequency)> frequencyAt)
    {
        VariantMatch[] matches = VariantMatcher.Match(reading, listed, Wanted);
        string[] flipped = [.. matches.Where(match => Array.Exists(match.Sources, source => source.Orientation.IsFlipped)).Select(match => match.Name)];
        (List<string> reversed, List<string> doubtful) = ([], []);
        double SignOf(int feature, VariantSource source)
        {
            (VariantMatch match, double sign) = (matches[feature], source.Orientation.IsSwapped ? -1 : 1);
            if (source.Orientation.Confirmed == 0 || !Alleles.IsPalindromic(match.Variant, source.Listed.Variant, source.Orientation))
            {
                return sign;
            }

            (double samples, double frequency) = frequencyAt(source.Listed.Place);
            bool? isMirrored = double.IsNaN(frequency) ? null : StrandCheck.IsMirrored(samples, sign > 0 ? frequency : 1 - frequency, StrandCheck.FrequencyOf(panel.Column(feature)).Frequency);
            bool isReversed = isMirrored == true && flipped.Length > 0;
            (isReversed ? reversed : isMirrored ?? flipped.Length > 0 ? doubtful : null)?.Add(match.Name);
            return isReversed ? -sign : sign;
        }

        (int, double)[][] found = [.. matches.Select((match, feature) => Array.ConvertAll(match.Sources, source => (source.Listed.Place, SignOf(feature, source))))];
        reading.Note(flipped.Concat(reversed), list => $"Read {Printing.Count(flipped.Length + reversed.Count, "variant")} on the other strand than the panel's: {list}.");
        reading.Warn(doubtful, list => $"The alleles of {list} are A/T or C/G, which would look the same on the other strand, and their frequencies do not confirm the panel's. They were taken as written.");
        reading.Warn(matches.Where(match => match is { Sources: [], Mismatch: not null }).Select(match => match.Name), list => $"Left out {list}, whose alleles in {reading.Name} are not the panel's.");
        return found;
    }
}
