namespace Slope.Data;

/// <summary>A model's variants as the file of weights that PLINK's --score reads.</summary>
internal static class PlinkWeights
{
    public static string[] Lines(SlopeModel model, List<string> warnings)
    {
        if (model.HasSeveralOutputs)
        {
            throw new ArgumentException($"The model has a score for each {(model.ResponseNames.Count > 0 ? "response" : "class")}, and PLINK's file holds one. Export it as CSV.", nameof(model));
        }

        // Before format 3, a model of a .raw file has its alleles only in its features' names. One of a .bed file has them all.
        bool hasAlleles = Array.Exists(model.Schema.Seen ?? [], seen => seen.Alleles is not null);
        Dictionary<string, Variant> variants = ModelVariant.Among(model, ModelInput.Of(model))
            .Where(variant => variant.IsCertain || (!hasAlleles && variant.IsLikely && Alleles.IsKnown(variant.Readings[^1].Counted)))
            .ToDictionary(variant => variant.Input.Name, variant => variant.Readings[variant.IsCertain ? 0 : ^1]);
        ILookup<bool, ModelTerm> isVariant = model.Terms.ToLookup(term => variants.ContainsKey(term.Name));
        if (!isVariant[true].Any())
        {
            throw new ArgumentException("The model uses no variant whose counted allele is known. Fit it to a .bed or .raw file, or export it as CSV.", nameof(model));
        }

        void Warn(IEnumerable<string> names, Func<string, string> warning) => warnings.AddRange(Words.List(names) is [_, ..] list ? [warning(list)] : []);
        HashSet<int> kept = [.. model.Schema.Form.Keep];
        string IdOf(string name) => variants[name] is { Id: null } unnamed ? FormattableString.Invariant($"{unnamed.Chromosome ?? "0"}:{unnamed.Position}") : variants[name].Id!;
        Warn(isVariant[false].Where(term => !kept.Contains(term.Feature)).Select(term => term.Name), list => $"Left out {list}, which the model penalizes like its variants. If they are covariates, fit it again with ReadOptions.Covariates.");
        Warn(isVariant[true].Where(term => kept.Contains(term.Feature)).Select(term => term.Name), list => $"The weights include the kept variants {list}, which a prediction with ReadOptions.WithoutCovariates leaves out.");
        Warn(variants.Keys.Where(name => variants[name].Id is null), list => $"The variants {list} have no ID, so they are named by their place. Give plink2 --set-missing-var-ids @:# to name them alike.");
        Warn(SampleNames.Repeats(variants.Keys.Select(IdOf)), list => $"PLINK needs an ID of its own for each variant, but the model has {list} more than once. Give them such IDs, as with plink2 --set-all-var-ids, and fit it again.");
        Warn(variants.Keys.Where(name => variants[name].Chromosome is "X" or "Y" or "MT"), list => $"The variants {list} are on X, Y or MT. The weights count a haploid call as 2 copies, as plink2 does on X. Elsewhere, and in PLINK 1.9, it counts as 1.");
        return ["ID A1 BETA", .. isVariant[true].Select(term => Printing.Plain($"{IdOf(term.Name)} {variants[term.Name].Counted} {CsvText.Number(term.Coefficient)}"))];
    }
}
