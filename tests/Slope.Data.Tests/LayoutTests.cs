using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class LayoutTests
{
    private const string Clean = "1.5 -2 3 | a: 10 20 30 | b: 0.25 0.5 7";

    [Theory]
    [InlineData("y,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n")]
    [InlineData("\uFEFFy,a,b\r\n1.5,10,0.25\r\n-2,20,0.5\r\n3,30,7")]
    [InlineData("y,a,b\r1.5,10,0.25\r-2,20,0.5\n3,30,7\r\r\n\n  \n\u001A")]
    [InlineData("\"y\",\"a\",\"b\"\n\"1.5\",\"10\",\"0.25\"\n\"-2\",\"20\",\"0.5\"\n\"3\",\"30\",\"7\"\n")]
    [InlineData("y , \"a\" , b \n 1.5, 10, 0.25\n-2, 20, 0.5\n3, 30, 7\n")]
    [InlineData("y,a,b,\n1.5,10,0.25,\n-2,20,0.5,\n3,30,7,\n,,,\n,,,\n")]
    [InlineData("y,a,b\n1.5,10,0.25,\n-2,20,0.5,\n3,30,7,\n")]
    [InlineData("y,a,b,\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n")]
    [InlineData(",,,,\n,y,,a,b\n,1.5,,10,0.25\n,-2,,20,0.5\n,3,,30,7\n")]
    [InlineData("sep=;\ny;a;b\n1.5;10;0.25\n-2;20;0.5\n3;30;7\n")]
    [InlineData("# y,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n")]
    [InlineData("Y ,a,b\n1.5e0,1E+1,.25\n-2.,+20,5e-1\n3,30.0,7\n")]
    public void OrdinaryFilesNeedNoNotice(string text)
    {
        ReadResult result = Read(text);
        Assert.Equal(Clean, result.Spelled());
        Assert.Empty(result.Notices);
    }

    [Theory]
    [InlineData("y;a;b\n1,5;10;0,25\n-2;20;0,5\n3;30;7\n", "semicolons")]
    [InlineData("y\ta\tb\n1.5\t10\t0.25\n-2\t20\t0.5\n3\t30\t7\n", "tabs")]
    [InlineData("y|a|b\n1.5|10|0.25\n-2|20|0.5\n3|30|7\n", "bars")]
    [InlineData("| y | a | b |\n|---|:---:|---|\n| 1.5 | 10 | 0.25 |\n| -2 | 20 | 0.5 |\n| 3 | 30 | 7 |\n", "bars")]
    [InlineData("   y   a     b\n 1.5  10  0.25 \n  -2  20   0.5\n   3  30     7\n", "spaces")]
    [InlineData("# y a b\n1.5 10 0.25\n-2 20 0.5\n3 30 7\n", "spaces")]
    [InlineData("y a b\n1,5 10 0,25\n-2,0 20 0,5\n3,0 30 7,0\n", "spaces")]
    [InlineData("Trial 7, spring\n\ny,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n", "2 lines above")]
    [InlineData("y,,\n,,\ny,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n", "2 lines above")]
    [InlineData("Source,lab,\nRows,3,\ny,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n", "2 lines above")]
    [InlineData("# made by, say, hand\n# twice\ny,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n", "2 lines above")]
    [InlineData("out,in,in\ny,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n", "1 line above")]
    [InlineData("y,a,b\nkg,cm,\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n", "line 2")]
    [InlineData("y,a,b\n1.5,10,0.25\n\n-2,20,0.5\n3,30,7\n", "1 empty row")]
    [InlineData("y,a,b\n1.5,10,0.25\n,,\n-2,20,0.5\n3,30,7\n\nSource: the lab\n", "1 empty row")]
    [InlineData("y,a,b\n1.5,10,0.25\n# checked\n-2,20,0.5\n3,30,7\n", "1 comment")]
    [InlineData("```csv\ny,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n```\n", "below the table")]
    [InlineData("y,a,b\n1.5,10,0.25\n-2,20,0.5\n3,30,7\n\nSource: the lab,,\n", "from line 6")]
    [InlineData(",y,a,b\nr1,1.5,10,0.25\nr2,-2,20,0.5\nr3,3,30,7\nTotal,2.5,60,7.75\n", "totals")]
    [InlineData("\"\",\"y\",\"a\",\"b\"\n\"1\",1.5,10,0.25\n\"2\",-2,20,0.5\n\"3\",3,30,7\n", "row labels")]
    [InlineData(",y,a,b\n0,1.5,10,0.25\n1,-2,20,0.5\n2,3,30,7\n", "row labels")]
    [InlineData("Unnamed: 0,y,a,b\n0,1.5,10,0.25\n1,-2,20,0.5\n2,3,30,7\n", "row labels")]
    [InlineData("\"y\" \"a\" \"b\"\n\"1\" 1.5 10 0.25\n\"4\" -2 20 0.5\n\"9\" 3 30 7\n", "row labels")]
    [InlineData("y,a,b\nAnn,1.5,10,0.25\nBo,-2,20,0.5\nCy,3,30,7\n", "row labels")]
    [InlineData("y,a,empty,b\n1.5,10,,0.25\n-2,20,NA,0.5\n3,30,,7\n", "'empty'")]
    public void GuessesGiveTheCleanResultAndANotice(string text, string notice)
    {
        ReadResult result = Read(text);
        Assert.Equal(Clean, result.Spelled());
        result.AssertNoted(notice);
    }

    [Theory]
    [InlineData("1,2,3\n4,5,6\n", "V1", "1 4 | V2: 2 5 | V3: 3 6")]
    [InlineData("1,2,3\n4,5,6\n", "3", "3 6 | V1: 1 4 | V2: 2 5")]
    [InlineData("My data\n1,2,3\n4,5,6\n", "V1", "1 4 | V2: 2 5 | V3: 3 6")]
    [InlineData("1,u\n4,v\n5,u\n", "V1", "1 4 5 | V2=u: 1 0 1 | V2=v: 0 1 0")]
    [InlineData("850,852,y\n1,2,3\n4,5,6\n", "y", "3 6 | 850: 1 4 | 852: 2 5")]
    [InlineData("y,850,852\nu,2,3\nv,5,6\n", "y", "0 1 | 850: 2 5 | 852: 3 6")]
    [InlineData(",0,1\n0,2,3\n1,5,6\n", "0", "2 5 | 1: 3 6")]
    [InlineData("y,c\nu,p\nv,q\nu,p\n", "y", "0 1 0 | c=p: 1 0 1 | c=q: 0 1 0")]
    [InlineData("y,a,a,a_2\n1,2,3,4\n5,6,7,8\n", "y", "1 5 | a: 2 6 | a_3: 3 7 | a_2: 4 8")]
    [InlineData("c;y\n#f00;1\n#0f0;2\n#f00;3\n", "y", "1 2 3 | c=#0f0: 0 1 0 | c=#f00: 1 0 1")]
    [InlineData("y,,b\n1,2,3\n4,5,6\n", "y", "1 4 | V2: 2 5 | b: 3 6")]
    [InlineData("y,\"two\r\nlines\",\"say \"\"a,b\"\"\"\n1,2,3\n4,5,6\n", "y", "1 4 | two lines: 2 5 | say \"a,b\": 3 6")]
    [InlineData("y,5\" nail,\"Big\" Apple\n1,2,3\n4,5,6\n", "y", "1 4 | 5\" nail: 2 5 | \"Big\" Apple: 3 6")]
    [InlineData("Sale Price,<script>,=1+1\n1,2,3\n4,5,6\n", "saleprice", "1 4 | <script>: 2 5 | =1+1: 3 6")]
    public void HeadersAreFoundOrMadeUp(string text, string target, string expected) =>
        Assert.Equal(expected, Read(text, new ReadOptions { Target = target }).Spelled());

    [Fact]
    public void EachGuessHasAnOverride()
    {
        Assert.Equal("1 4 | a: 2 5", Read("y:a\n1:2\n4:5\n", Y with { Separator = ':' }).Spelled());
        Assert.Equal("1 4 | a: 2 5", Read("y,\"b\n7,8\ny,a\n1,2\n4,5\n", Y with { SkipLines = 2 }).Spelled());
        Assert.Equal("1 4 | a: 2 5", Read("y,a\n1,2\n4,5\n5,7\n", Y with { SkipFooter = 1 }).Spelled());
        Assert.Equal("1 4 | a: 2 5", Read("y,a\nkg,1\n1,2\n4,5\n", Y with { HeaderRows = 2 }).Spelled());
        Assert.Equal("1 4 | a: 2 5", Read("n,y,a\n7,1,2\n8,4,5\n", Y with { RowLabels = true }).Spelled());
        Assert.Equal("1 4 | V1: 2 5", Read(",y\n2,1\n5,4\n", Y with { RowLabels = false }).Spelled());
        Assert.Equal("1 4 | 20: 2 5", Read("10,20\n1,2\n4,5\n", new ReadOptions { Target = "10", HeaderRows = 1 }).Spelled());
        Assert.Equal("0 5 | V2: 1 6 | V3: 2 7 | V4: 3 8", Read("0,1,2,3\n5,6,7,8\n", new ReadOptions { Target = "V1", HeaderRows = 0 }).Spelled());
        Assert.Equal("1 4 | c=Part: 1 0 | c=Total: 0 1", Read("c,y\nPart,1\nTotal,4\n", Y with { SkipFooter = 0 }).Spelled());
    }

    [Fact]
    public void ATotalThatIsAlsoFurtherUpIsACategory() =>
        Assert.Equal("1 2 3 | c=Part: 0 1 0 | c=Total: 1 0 1", Read("c,y\nTotal,1\nPart,2\nTotal,3\n").Spelled());

    [Theory]
    [InlineData("", "empty")]
    [InlineData("\n \n", "empty")]
    [InlineData("y,a\n", "no rows")]
    [InlineData("y\n1\n2\n", "no column to use")]
    [InlineData("y,a,b\n1,2,3\n4,5\n7,8,9\n", "line 3", "2 cells", "3 columns")]
    [InlineData("y,a,b\n1,2\n4,5,6\n7,8,9\n", "line 2", "2 cells")]
    [InlineData("y,a,b\n1,2,3\n4,5,6\n7", "line 4", "cut short")]
    [InlineData("y,a,b\n1,2,3\n4,5,5,\n7,8,9\n", "line 3", "4 cells", "quotes")]
    [InlineData("y,a\n1,5,2\n3,5,4\n", "line 2", "3 cells")]
    [InlineData("y,a\n1,2\n3,\"4\n5,6\n", "line 3", "column 2", "never closed")]
    [InlineData("y,a\n1,\"u\n3,\"v\"\n5,\"u\"\n", "line 2", "never closed")]
    [InlineData("y,\"a\nb\"\n1,2\n3,4\n5,x\n", "line 5, column 2 ('a b')")]
    [InlineData("y,y,a\n1,2,3\n", "more than once", "position")]
    [InlineData("{\"y\": [1, 2]}", "JSON")]
    [InlineData("<!DOCTYPE html>\n<p>Not found</p>", "HTML")]
    [InlineData("\u0002\u0003\u0004\u0005abc", "not a text file")]
    public void BadLayoutsAreRefused(string text, params string[] words) => AssertRefused(() => Read(text), words);

    [Fact]
    public void AWrongNameBringsSuggestions()
    {
        const string Text = "Price,PRICE,weight_kg,height\n1,2,3,4\n";
        AssertRefused(() => Read(Text, new ReadOptions { Target = "price" }), "'Price', 'PRICE'");
        AssertRefused(() => Read(Text, new ReadOptions { Target = "heigth" }), "ReadOptions.Target", "Did you mean 'height'?");
        AssertRefused(() => Read(Text, new ReadOptions { Target = "Price", Ignore = ["weight"] }), "ReadOptions.Ignore", "'weight_kg'");
        AssertRefused(() => Read(Text, new ReadOptions()), "ReadOptions.Target", "The columns are 'Price'");
        AssertRefused(() => Read(Text, new ReadOptions { Target = "Price", Weights = "Price" }), "both ReadOptions.Target and ReadOptions.Weights");
    }

    [Theory]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void LineEndsAndQuotesMayFallOnTheBuffersEdge(string end)
    {
        for (int padding = 65_520; padding < 65_540; padding++)
        {
            string text = $"y,c{end}1,{new string(' ', padding - 12)}\"u{end}\"\"v\"{end}2,w{end}3,w{end}";
            Assert.Equal("1 2 3 | c=u \"v: 1 0 0 | c=w: 0 1 1", Read(text).Spelled());
            AssertRefused(() => Read(text + "4"), "line 6");
        }
    }
}
