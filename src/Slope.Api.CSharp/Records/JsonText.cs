namespace Slope;

/// <summary>A parsed JSON document can still hold text that is not Unicode, which shows only when the text is read.</summary>
internal static class JsonText
{
    public static string Read(Func<string?> read)
    {
        try
        {
            return read() ?? "";
        }
        catch (InvalidOperationException failure)
        {
            throw new ArgumentException("The record holds text that is not valid Unicode.", failure);
        }
    }
}
