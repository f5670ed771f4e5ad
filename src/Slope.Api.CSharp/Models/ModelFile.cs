using System.Text.Json;
using Slope.Core;

namespace Slope;

/// <summary>Saves a model as versioned JSON, and reads it back whole or not at all.</summary>
internal static class ModelFile
{
    public const int Version = 3;

    private const string Format = "slope-model";

    public static void Write(SlopeModel model, Stream stream)
    {
        ModelSchema schema = model.Schema;
        var document = new ModelDocument
        {
            Format = Format,
            Version = schema.Version,
            Family = Choices.Spell(model.Family),
            Power = model.Power,
            Dispersion = model.Dispersion,
            Ties = model.Ties is { } ties ? Choices.Spell(ties) : null,
            Target = schema.TargetName,
            Responses = schema.ResponseNames.Count > 0 ? [.. schema.ResponseNames] : null,
            FromStatistics = schema.IsFromStatistics,
            Rows = schema.Rows,
            Features = schema.Names.Count,
            Ranked = model.Fit.Ranked,
            Penalty = PenaltyDocument.Of(model.Penalty),
            Blend = model.Blend.Count == 0 ? null : [.. model.Blend.Select(member => new MemberDocument(PenaltyDocument.Of(member.Penalty), member.Weight, member.RelativeGap, member.Features))],
            Form = schema.Form,
            Objective = model.Objective,
            RelativeGap = model.RelativeGap,
            Converged = model.Converged,
            Iterations = model.Iterations,
            DevianceExplained = model.DevianceExplained,
            Classes = [.. schema.ClassLabels],
            Categories = [.. schema.Categories],
            HasOffset = schema.HasOffset,
            Offset = schema.OffsetName,
            FillsMissingWithMeans = schema.FillsMissingWithMeans,
            MissingMarkers = schema.MissingMarkers,
            Intercepts = model.Fit.Intercepts,
            Terms = [.. model.Fit.Terms.Select((term, index) => new TermDocument(term.Feature, term.Output, term.Coefficient, term.Standardized, term.Mean, model.GradientOf(index), model.FarSlopes?[index]))],
            Columns = schema.Seen,
            Baseline = (model.Baselines, schema.Strata) is ([var hazard], []) ? BaselineDocument.Of(hazard) : null,
            Strata = schema.Strata.Count > 0 ? [.. schema.Strata.Zip(model.Baselines, (name, own) => new StratumDocument(name, BaselineDocument.Of(own)))] : null,
            StrataColumn = schema.StrataName,
            FeatureNames = schema.Names.AreGiven ? [.. schema.Names] : null,
        };
        JsonSerializer.Serialize(stream, document, ModelJson.Default.ModelDocument);
        stream.WriteByte((byte)'\n');
    }

    public static SlopeModel Read(Stream stream, string source)
    {
        try
        {
            // The reader follows a byte-order mark, which editors and PowerShell add.
            using var text = new StreamReader(stream, leaveOpen: true);

            // A data file given in a model's place may be huge, so it is refused unread.
            Require(text.Peek() is '{' or ' ' or '\t' or '\r' or '\n', "it is not a JSON object. Save a model with SlopeModel.Save");
            using JsonDocument json = JsonDocument.Parse(text.ReadToEnd());
            JsonElement root = json.RootElement;
            Require(root.ValueKind == JsonValueKind.Object && root.TryGetProperty("format", out JsonElement format) && format.ToString() == Format, $"it lacks \"format\": \"{Format}\". Save a model with SlopeModel.Save");
            if (root.TryGetProperty("version", out JsonElement version) && version.ValueKind == JsonValueKind.Number && version.GetDouble() > Version)
            {
                throw new InvalidDataException($"{source} has format version {version}, and this Slope reads up to version {Version}. Update Slope.");
            }

            return ToModel(root.Deserialize(ModelJson.Default.ModelDocument)!);
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException($"{source} is not a whole Slope model: {failure.Message}", failure);
        }
    }

    private static SlopeModel ToModel(ModelDocument document)
    {
        var family = new FamilyChoice(Parse<Family>("family", document.Family), document.Power, document.Dispersion, document.Ties is { } ties ? Parse<Ties>("rule for ties", ties) : null);
        Check(document, family.Family);
        Core.Family coreFamily = family.ToCore();
        Require(FamilyChoice.Of(coreFamily) == family, "it lacks its family's parameter");
        Require((document.Baseline is null ? 0 : 1) + (document.Strata is null ? 0 : 1) == (coreFamily.Kind.IsTimes ? 1 : 0), "its \"baseline\" does not suit its family");
        StratumDocument[] strata = document.Strata ?? [];
        Require(!strata.Contains(null) && strata.DistinctBy(stratum => stratum.Name).Count() == strata.Length, "a stratum is null or repeated");
        BaselineHazard[] baselines = document.Baseline is { } only ? [only.ToHazard()] : Array.ConvertAll(strata, stratum => stratum.Baseline.ToHazard());
        Require(!coreFamily.Kind.IsTimes || Array.Exists(baselines, hazard => hazard.Times.Length > 0), "its baseline has no times");
        var fit = new Fit(
            coreFamily,
            document.Penalty.ToPenalty().Value,
            document.Features,
            document.Ranked,
            document.Intercepts,
            Array.ConvertAll(document.Terms, term => new Term(term.Feature, term.Output, term.Coefficient, term.Standardized, term.Mean)),
            document.Objective,
            document.RelativeGap,
            document.Converged,
            document.Iterations,
            document.DevianceExplained);
        var names = new FeatureNames(document.Features, document.FeatureNames);
        var schema = new ModelSchema(document.Rows, names, document.Target, document.Classes, [.. document.Categories], document.HasOffset, document.Offset, document.FillsMissingWithMeans, document.MissingMarkers, document.Form, document.Columns)
        {
            Version = document.Version,
            ResponseNames = document.Responses ?? [],
            Strata = Array.ConvertAll(strata, stratum => stratum.Name),
            StrataName = document.StrataColumn,
            IsFromStatistics = document.FromStatistics,
        };
        return new SlopeModel(fit, schema)
        {
            Gradients = Array.ConvertAll(document.Terms, term => term.Gradient ?? double.NaN),
            FarSlopes = HasFarSlopes(document) ? Array.ConvertAll(document.Terms, term => term.FarSlope!.Value) : null,
            Baselines = baselines,
            Blend = document.Blend is { } members ? Members(members) : [],
        };
    }

    private static bool HasFarSlopes(ModelDocument document) => document is { Version: >= 3, Blend: not null };

    private static BlendMember[] Members(MemberDocument[] members)
    {
        const double Rounding = 1e-9;
        Require(Array.TrueForAll(members, member => member is { Weight: > 0, RelativeGap: >= 0 and < double.PositiveInfinity, Features: >= 0 }), "a member of its blend lacks its weight or its certificate");
        Require(Math.Abs(members.Sum(member => member.Weight) - 1) < Rounding, "the weights of its blend do not add up to 1");
        return Array.ConvertAll(members, member => new BlendMember(member.Penalty.ToPenalty(), member.Weight, member.RelativeGap, member.Features));
    }

    private static void Check(ModelDocument document, Family family)
    {
        int classes = document.Classes.Length;
        int outputs = family == Family.Multinomial ? classes : document.Responses?.Length ?? 1;
        Require(
            document.Responses is not { } responses || (family == Family.Gaussian && !document.HasOffset && responses.Length > 1 && !responses.Contains(null) && responses.Distinct().Count() == responses.Length),
            "its responses are repeated, or do not suit its family");
        Require(document.Version is >= 1 and <= Version, $"there is no format version {document.Version}");
        Require(document.Features >= 1 && document.Ranked >= 0 && document.Rows >= 0, "its sizes are not positive");
        Require(family switch { Family.Multinomial => classes >= 2 && !document.HasOffset, Family.Binomial => classes == 2, _ => classes == 0 }, "its classes do not suit its family");
        Require(!document.Classes.Contains(null) && document.Classes.Distinct().Count() == classes, "a class is null or repeated");
        Require(document.Intercepts.Length == outputs && Array.TrueForAll(document.Intercepts, double.IsFinite), $"it needs {outputs} finite intercept(s)");
        Require(Array.TrueForAll(document.Categories, category => category is not null && !category.Levels.Contains(null)), "a category or a level is null");
        Require(document.MissingMarkers?.Contains(null) != true, "a missing marker is null");
        Require(Array.TrueForAll(document.Form.Keep, feature => feature >= 0 && feature < document.Features), "a kept feature is out of range");
        Require(double.IsFinite(document.Objective + document.RelativeGap + document.DevianceExplained), "its certificate is not finite");
        long previous = -1;
        foreach ((int index, TermDocument term) in document.Terms.Index())
        {
            Require(term is { Feature: >= 0, Output: >= 0 } && term.Feature < document.Features && term.Output < outputs, $"term {index} is out of range");
            Require(double.IsFinite(term.Coefficient) && double.IsFinite(term.Standardized) && double.IsFinite(term.Mean) && double.IsFinite(term.Gradient ?? 0) && double.IsFinite(term.FarSlope ?? 0), $"term {index} is not finite");
            Require(term.FarSlope is not null == HasFarSlopes(document), $"term {index} needs a \"farSlope\" if the model is a blend, and only then");
            long place = ((long)term.Feature * outputs) + term.Output;
            Require(place > previous, $"term {index} is repeated or out of order");
            previous = place;
        }

        Require(document.Columns is null == (document.Version == 1), "its \"columns\" do not suit its format version");
        if (document.Columns is { } columns)
        {
            IEnumerable<int?> used = document.Terms.Select(term => (int?)term.Feature).Distinct().Concat(document.HasOffset ? [null] : []);
            Require(Array.TrueForAll(columns, column => column is not null && double.IsFinite(column.Min) && double.IsFinite(column.Max) && column.Min <= column.Max), "a column has no range");
            Require(Array.TrueForAll(columns, column => column.Chromosome is null == column.Position is null && column.Alleles?.Contains('/') != false), "a variant lacks an allele, or half of its place");
            Require(columns.Select(column => column.Feature).SequenceEqual(used), "its columns are not those of its terms");
        }
    }

    private static T Parse<T>(string noun, string text)
        where T : struct, Enum =>
        Array.FindAll(Enum.GetValues<T>(), choice => Choices.Spell(choice) == text) is [var only] ? only : throw new JsonException($"the {noun} '{text}' is unknown.");

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new JsonException($"{fault}.");
        }
    }
}
