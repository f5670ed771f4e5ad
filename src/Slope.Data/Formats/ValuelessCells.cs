using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Slope.Data;

/// <summary>
/// The cells of an .xlsx sheet that hold an error, or a formula that was never calculated. The library that reads the values takes them
/// for empty cells or zeros. Lines count from 1, and columns from 0.
/// </summary>
internal sealed class ValuelessCells
{
    /// <summary>Each error's text, such as #DIV/0!.</summary>
    public Dictionary<(int Line, int Column), string> Errors { get; } = [];

    public HashSet<(int Line, int Column)> Uncalculated { get; } = [];

    /// <summary>Formulas that may not have been calculated, beside others of their column that were.</summary>
    public List<(int Line, int Column)> DoubtfulZeros { get; } = [];

    /// <summary>
    /// Programs that cannot calculate save a formula with no value, or with a 0 and a request to calculate when the workbook is opened.
    /// Under that request, a column whose formulas are all 0 was not calculated.
    /// </summary>
    public static ValuelessCells Find(Reading reading, Stream packed, string sheetName)
    {
        var found = new ValuelessCells();
        using var book = new ZipArchive(packed, ZipArchiveMode.Read, leaveOpen: true);
        XElement[] workbook = Elements(book, "xl/workbook.xml");
        string? link = Attribute(Array.Find(workbook, element => element.Name.LocalName == "sheet" && Attribute(element, "name") == sheetName), "id");
        string? target = Attribute(Array.Find(Elements(book, "xl/_rels/workbook.xml.rels"), element => link is not null && Attribute(element, "Id") == link), "Target");
        if (target is null || Entry(book, target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } sheet)
        {
            return found;
        }

        bool asksToCalculate = Array.Exists(workbook, element => Attribute(element, "fullCalcOnLoad") is "1" or "true");
        (List<(int Line, int Column)> zeros, HashSet<int> calculated) = ([], []);
        foreach ((int line, int column, string? type, string value) in Scan(reading, sheet))
        {
            if (type == "e")
            {
                found.Errors[(line, column)] = value;
            }
            else if (value == "" && type is not ("str" or "inlineStr"))
            {
                found.Uncalculated.Add((line, column));
            }
            else if (value == "0" && asksToCalculate)
            {
                zeros.Add((line, column));
            }
            else
            {
                calculated.Add(column);
            }
        }

        found.Uncalculated.UnionWith(zeros.Where(cell => !calculated.Contains(cell.Column)));
        found.DoubtfulZeros.AddRange(zeros.Where(cell => calculated.Contains(cell.Column)));
        return found;
    }

    /// <summary>The place, type and saved value of each formula and each error. A row or a cell that does not give its place follows the one before.</summary>
    private static IEnumerable<(int Line, int Column, string? Type, string Value)> Scan(Reading reading, ZipArchiveEntry sheet)
    {
        using Stream bytes = sheet.Open();
        using var xml = XmlReader.Create(bytes);
        (int line, int column, string? type) = (0, -1, null);
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row", Depth: 2 })
            {
                reading.Cancellation.ThrowIfCancellationRequested();
                (line, column) = (xml.GetAttribute("r") is { } number ? XmlConvert.ToInt32(number) : line + 1, -1);
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c", Depth: 3 })
            {
                column = xml.GetAttribute("r") is { } place ? SheetDetails.ColumnOf(place) : column + 1;
                type = xml.GetAttribute("t");
            }
            else if (xml is { NodeType: XmlNodeType.Element, Depth: 4 } && (xml.LocalName == "f" || (xml.LocalName == "v" && type == "e")))
            {
                yield return (line, column, type, xml.LocalName == "v" || xml.ReadToNextSibling("v", xml.NamespaceURI) ? xml.ReadString() : "");
            }
        }
    }

    private static ZipArchiveEntry? Entry(ZipArchive book, string name) => book.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));

    private static XElement[] Elements(ZipArchive book, string name)
    {
        using Stream? part = Entry(book, name)?.Open();
        return part is null ? [] : [.. XDocument.Load(XmlReader.Create(part)).Descendants()];
    }

    private static string? Attribute(XElement? element, string name) => element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;
}
