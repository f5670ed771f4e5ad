using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>What a model knows of a feature that may be a variant. A model of a plain table, or of format 1 or 2, knows less than all.</summary>
internal sealed partial class ModelVariant
{
    public ModelVariant(SlopeModel model, ModelInput input)
    {
        Input = input;
        string name = input.Name;
        if (input.Seen?.Alleles?.Split('/') is not [var counted, .., var other])
        {
            Variant? ofRaw = Variants.OfRawName(name);
            Readings = [Placed(name, Alleles.Unknown, Alleles.Unknown), .. ofRaw is null ? [] : new[] { ofRaw }];
            IsCertain = false;
            IsLikely = UsualId().IsMatch(name) || (ofRaw is not null && !char.IsAsciiDigit(ofRaw.Counted[0]));
        }
        else if (model.Schema.Version >= 3)
        {
            Readings = [new Variant(input.Seen.Id, input.Seen.Chromosome, input.Seen.Position ?? 0, counted, other)];
        }
        else
        {
            // The name of a repeated ID has a number after it.
            Readings = [Placed(name, counted, other), .. Repeat().Match(name) is { Success: true } repeat ? new[] { Placed(repeat.Groups["id"].Value, counted, other) } : []];
        }
    }

    /// <summary>A feature of a data set, which another file may name by its ID or as the data set does.</summary>
    public ModelVariant(string name, Variant? known)
    {
        Input = new ModelInput(name, null);
        Readings = known is not null ? [.. new[] { known, known with { Id = name } }.Distinct()]
            : [Placed(name, Alleles.Unknown, Alleles.Unknown), .. Variants.OfRawName(name) is { } ofRaw ? new[] { ofRaw } : []];
    }

    public ModelInput Input { get; }

    /// <summary>The variants that it may be, from the likeliest down.</summary>
    public Variant[] Readings { get; }

    /// <summary>Whether the model was fitted to it as a variant.</summary>
    public bool IsCertain { get; } = true;

    /// <summary>Whether it is that, or else is named like one.</summary>
    public bool IsLikely { get; } = true;

    /// <summary>The numeric features that a model uses.</summary>
    public static IEnumerable<ModelVariant> Among(SlopeModel model, IEnumerable<ModelInput> inputs) =>
        inputs.Where(input => input is { Category: null, Used.Count: > 0, Seen: not { FromFam: true } }).Select(input => new ModelVariant(model, input));

    /// <summary>A variant without an ID is named CHROMOSOME:POSITION.</summary>
    private static Variant Placed(string name, string counted, string other) =>
        name.Split(':') is [var chromosome, var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int position)
            ? new Variant(name, Variants.Chromosome(chromosome), position, counted, other)
            : new Variant(name, null, 0, counted, other);

    [GeneratedRegex(@"^(rs\d+|\w+:\d+(:.*)?)$", RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex UsualId();

    [GeneratedRegex(@"^(?<id>.+)_\d+$", RegexOptions.CultureInvariant)]
    private static partial Regex Repeat();
}
