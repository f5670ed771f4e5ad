using System.Globalization;
using System.Security;
using Parquet;
using Parquet.Schema;

namespace Slope.Data.Tests;

/// <summary>Small Excel and Parquet files.</summary>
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

    /// <summary>Two row groups, each with the rows (1.234, 7, u, true) and (2.5, null, v, false), a date and a pandas index.</summary>
    public static async Task<byte[]> Parquet(CompressionMethod compression)
    {
        DataField[] fields =
        [
            new DataField<double>("y"), new DataField<int?>("a"), new DataField<string>("c"), new DataField<bool>("b"),
            new DataField<DateTime>("day"), new DataField<long>("__index_level_0__"),
        ];
        var bytes = new MemoryStream();
        await using (ParquetWriter file = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes, new ParquetOptions { CompressionMethod = compression }))
        {
            for (int copy = 0; copy < 2; copy++)
            {
                using ParquetRowGroupWriter group = file.CreateRowGroup();
                await group.WriteAsync<double>(fields[0], new[] { 1.234, 2.5 }.AsMemory());
                await group.WriteAsync<int>(fields[1], new int?[] { 7, null }.AsMemory());
                await group.WriteAsync(fields[2], ["u", "v"]);
                await group.WriteAsync<bool>(fields[3], new[] { true, false }.AsMemory());
                await group.WriteAsync<DateTime>(fields[4], new[] { new DateTime(2024, 1, 2), new DateTime(2024, 1, 3) }.AsMemory());
                await group.WriteAsync<long>(fields[5], new[] { 0L, 1L }.AsMemory());
            }
        }

        return bytes.ToArray();
    }

    private static string Row(object?[] cells, int row) =>
        $"<row r='{row + 1}'>{string.Concat(cells.Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{row + 1}")))}</row>";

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
