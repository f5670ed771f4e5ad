using System.Globalization;
using System.Security;

namespace Slope.Data.Tests;

/// <summary>Small Excel files.</summary>
internal static class Workbooks
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Xlsx(params (string Name, object?[][] Rows)[] sheets)
    {
        string list = string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>"));
        string links = string.Concat(sheets.Select((_, i) => $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i + 1}.xml'/>"));
        return Files.Zip(
        [
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{list}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"),
            ("xl/styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i + 1}.xml", $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Rows.Select(Row))}</sheetData></worksheet>")),
        ]);
    }

    private static string Row(object?[] cells, int row) =>
        $"<row r='{row + 1}'>{string.Concat(cells.Select((cell, column) => Cell(cell, $"{Letters(column)}{row + 1}")))}</row>";

    private static string Letters(int column) => $"{(column < 26 ? "" : Letters((column / 26) - 1))}{(char)('A' + (column % 26))}";

    private static string Cell(object? cell, string place) => cell switch
    {
        null => "",
        string text when text.StartsWith('#') => $"<c r='{place}' t='e'><v>{text}</v></c>",
        string text => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        bool truth => $"<c r='{place}' t='b'><v>{(truth ? 1 : 0)}</v></c>",
        DateTime date => $"<c r='{place}' s='1'><v>{(int)date.ToOADate()}</v></c>",
        _ => $"<c r='{place}'><v>{Convert.ToString(cell, CultureInfo.InvariantCulture)}</v></c>",
    };
}
