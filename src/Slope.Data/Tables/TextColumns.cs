using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>Tells categories from identifiers, from dates, and from numbers with a stray word among them.</summary>
internal static partial class TextColumns
{
    /// <summary>A column with more levels than this becomes indicators only on request.</summary>
    public const int MostLevels = 100;

    /// <summary>Up to this many levels are categories, however few rows share each, provided that some do.</summary>
    private const int FewLevels = 20;

    public static void RefuseStrayWords(Column column)
    {
        CellReader reader = column.Table.Reading.Cells;
        int numberCells = column.Table.Rows - column.MissingCells - column.TextCells;
        List<string> levels = column.Levels!.Texts;
        int numberLevels = numberCells == 0 ? 0 : levels.Count(level => reader.Read(level).IsNumber);
        if (numberCells >= column.TextCells || numberLevels * 2 > levels.Count)
        {
            throw column.Refuse(
                cell => cell.Has(Traits.Text),
                "is not a finite number, as the others in its column are. Mend the cell, or set ReadOptions.MissingMarkers if it marks a missing value, ReadOptions.Categorical if the column holds categories, or ReadOptions.Ignore.");
        }
    }

    public static bool AreDates(Column column) => column.Levels!.Texts.Count(DateOrTime().IsMatch) * 2 > column.Levels.Texts.Count;

    public static bool AreIdentifiers(Column column, int rows)
    {
        (int levels, int filled) = (column.Levels!.Texts.Count, rows - column.MissingCells);
        return column.Levels.Overflowed || (levels == filled && levels > 2) || (levels > FewLevels && levels * 2 > filled);
    }

    /// <summary>Whether a column of numbers is named like an identifier or a date, or counts the rows.</summary>
    public static bool MayIdentify(Column column)
    {
        const int LeastRows = 10;
        double[] values = column.Values;
        bool counts = values.Length >= LeastRows && values[0] is 0 or 1;
        for (int row = 1; counts && row < values.Length; row++)
        {
            counts = values[row] == values[0] + row;
        }

        return counts || column.Name is "date" or "Date" || (IsNamedLikeIdentifier(column.Name) && Array.TrueForAll(values, value => double.IsInteger(value) || double.IsNaN(value)));
    }

    /// <summary>Whether a column of whole numbers is named like an identifier, and has as many different values as one of text would need.</summary>
    public static bool AreNumberedIdentifiers(Column column) =>
        IsNamedLikeIdentifier(column.Name) && Array.TrueForAll(column.Values, value => double.IsInteger(value) || double.IsNaN(value))
        && column.Values.Distinct().Count() > Math.Min(FewLevels, Math.Max(2, column.Values.Length - 1));

    /// <summary>Whether a name is like patient_id, SampleID, "Subject no." or zip.</summary>
    public static bool IsNamedLikeIdentifier(string name) => name is not [.., >= '0' and <= '9'] && IdentifierName().IsMatch(name);

    [GeneratedRegex(
        @"(^|[^\p{L}])(?i:id|iid|fid|uid|pid|eid|uuid|identifier|accession|barcode|mrn|seqn|zip|zipcode|postcode|code|key)$|^(?i:id)[^\p{L}]|\p{Ll}(ID|Id)$"
        + @"|^(?i:index|idx|no|nr|#|(patient|subject|subj|sample|participant|individual|person|case|record|row|customer|user|family|animal|student|employee|account|order|serial)[ ._-]?(id|no|nr|num|number|name)?)\.?$",
        RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex IdentifierName();

    [GeneratedRegex(
        @"^(\d{4}[-/.] ?\d\d?[-/.] ?\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?\d\d(\d\d)?|(19|20)\d\d[-/]\d\d|\d\d?:\d\d(:\d\d)?|\d{4}年.*"
        + @"|(\p{L}+, )?(\d\d?\.?[- ]\p{L}{3,9}\.?,?[- ]\d\d(\d\d)?|\p{L}{3,9}\.? \d\d?, \d{4}))([ T,.].*)?$",
        RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex DateOrTime();
}
