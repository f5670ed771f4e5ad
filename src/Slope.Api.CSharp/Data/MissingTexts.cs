namespace Slope;

/// <summary>The texts that mark a missing value.</summary>
internal static class MissingTexts
{
    /// <summary>Those of programs and databases, then the errors of spreadsheets and SPSS, then those of TCGA and its portal.</summary>
    public static readonly string[] Usual =
    [
        "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "NULL", "null", "\\N", "?", ".",
        "#N/A", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?",
        "[Not Available]", "[Not Applicable]", "[Not Evaluated]", "[Not Reported]", "[Unknown]", "[Discrepancy]", "[Pending]", "[Completed]", "'--",
    ];

    /// <summary>The markers that a model was fitted with, or else the defaults. A level of the model, such as NA for North America, is no default.</summary>
    public static string[] Of(SlopeModel model, string[] defaults) =>
        model.Schema.MissingMarkers ?? [.. defaults.Except(model.Categories.SelectMany(category => category.Levels))];
}
