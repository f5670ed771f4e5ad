using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Slope.Data;

/// <summary>
/// Copies an .xlsx workbook without the cells and rows that have only a format. The library goes through every cell
/// up to the furthest, and one coloured cell can put that billions of cells away.
/// </summary>
internal static class BlankCells
{
    public static Stream Remove(Reading reading, Stream packed)
    {
        using var book = new ZipArchive(packed, ZipArchiveMode.Read, leaveOpen: true);
        MemoryStream bytes = reading.Own(new MemoryStream());
        using var copy = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true);
        foreach (ZipArchiveEntry entry in book.Entries)
        {
            using Stream from = entry.Open();
            using Stream to = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
            if (entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase) && entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
            {
                CopySheet(reading, from, to);
            }
            else
            {
                from.CopyTo(to);
            }
        }

        return bytes;
    }

    private static void CopySheet(Reading reading, Stream from, Stream to)
    {
        using var sheet = XmlReader.Create(from);
        using var copy = XmlWriter.Create(to);
        sheet.MoveToContent();
        copy.WriteStartElement("worksheet", sheet.NamespaceURI);
        for (int number = 0; !sheet.EOF;)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            if (sheet is { NodeType: XmlNodeType.Element, LocalName: "cols" or "mergeCells", Depth: 1 })
            {
                copy.WriteNode(sheet, defattr: false);
                continue;
            }

            if (sheet is { NodeType: XmlNodeType.Element, LocalName: "sheetData", Depth: 1, IsEmptyElement: false })
            {
                copy.WriteStartElement("sheetData", sheet.NamespaceURI);
            }
            else if (sheet is { NodeType: XmlNodeType.EndElement, LocalName: "sheetData", Depth: 1 })
            {
                copy.WriteEndElement();
            }

            if (sheet is not { NodeType: XmlNodeType.Element, LocalName: "row", Depth: 2 })
            {
                sheet.Read();
                continue;
            }

            // A row or a cell that does not give its place follows the one before, so only the last cells can go.
            var row = (XElement)XNode.ReadFrom(sheet);
            number = (int?)row.Attribute("r") ?? number + 1;
            row.SetAttributeValue("r", number);
            row.Elements().Reverse().TakeWhile(cell => cell.Value.Length == 0).Remove();
            if (row.HasElements)
            {
                row.WriteTo(copy);
            }
        }
    }
}
