using System.Text;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

/// <summary>Tables as people save them. Unless a test says otherwise, the values are 1.5, 2 and 7.25.</summary>
public sealed class TableTests
{
    const string Named = "column = 'talk'";

    static readonly double[] Values = [1.5, 2, 7.25];

    [TestCase("1.5\n2\n7.25", "")]
    [TestCase("1,5\r\n2\r\n7,25\r\n\u001a", "")]
    [TestCase("talk time\r1.5\r2\r7.25\r\r", "")]
    [TestCase("1.5, 2, 7.25\n", "")]
    [TestCase("1,5;2;7,25;\n", "column = 1")]
    [TestCase("1.5 2 7.25", "")]
    [TestCase(",1.5\n,2\n,7.25", "")]
    [TestCase(",0\n0,1.5\n1,2\n2,7.25", "column = 2")]
    [TestCase("  1   1.5 \n  2   2 \n 30\t 7.25", "column = 2")]
    [TestCase("1,5 60\n2,0 60\n7,25 60", "column = 1, separator = 'spaces'")]
    [TestCase("call id   talk time\nA 1       1.5\nB 2       2\nC 3       7.25", "column = 'Talk Time'")]
    [TestCase("# id talk\n1 1.5\n2 2\n3 7.25", Named)]
    [TestCase("#,talk\n1,1.5\n2,2\n3,7.25", Named)]
    [TestCase("#fields\tid\ttalk\n1\t1.5\n2\t2\n3\t7.25", Named)]
    [TestCase("ticket,talk\n#11,1.5\n#12,2\n#13,7.25", Named)]
    [TestCase("Talk,talk\n9,1.5\n9,2\n9,7.25", Named)]
    [TestCase("note,talk\n3.5\" disk,1.5\n\"a, \"\"b\"\"\",2\n\"big\" one,7.25", Named)]
    [TestCase("talk,note\n1.5,\"open\n2,x\n7.25,y", Named)]
    [TestCase("talk,note\n1.5,\"open\n2,\"x\"\n7.25,y", Named)]
    [TestCase("note,talk\n\"two\nlines\",1.5\n\"three\n\n# lines\",2\nx,7.25", Named)]
    [TestCase("\"note\",\"talk\"\n\"say \\\"a\\\", b\",\"1.5\"\n\"x\",\"2\"\n\"y\",\"7.25\"", Named)]
    [TestCase("talk,to\n1.5,10.0.0.1\n2,10.0.0.1,10.0.0.2\n7.25,", Named)]
    [TestCase("\"id\" \"talk\"\n\"1\" 7 1.5\n\"2\" 8 2\n\"3\" 9 7.25", Named)]
    [TestCase("   id  talk\n0   7  1.50\n1   8  2.00\n2   9  7.25", Named)]
    [TestCase("agent,2023,2024\na,9,1.5\nb,9,2\nc,9,7.25", "column = '2024'")]
    [TestCase("Dauer, s\n1,5\n2,0\n7,25", "")]
    [TestCase("1.5 GET /a\n2 ping\n7.25 GET /b now", "column = 1")]
    [TestCase("talk\n1500\n2000\n7250", "unit = 'ms'")]
    [TestCase("talk\n1500ms\n2 s\n0:00:07.25", "")]
    [TestCase("talk\n00:01.5\n00:02.0\n00:07.25", "")]
    [TestCase("talk\n1,500\n2,000\n7,25", "")]
    [TestCase("talk\n15E-1\n+2.\n.725e1", "")]
    public void Every_row_is_used(string text, string keys)
    {
        Read read = Read.Sample(text, keys);
        Assert.That((read.Values, read.Skips), Is.EqualTo((Values, "")));
    }

    [TestCase("Calls, March\nPort,3\n\nid,talk\n1,1.5\n2,2\n3,7.25", Named, "Title 2")]
    [TestCase("Calls, March\nPort,3\n\nid,talk\n1,1.5\n2,2\n3,7.25", "column = 2", "Title 2")]
    [TestCase("Talk;;\n;;\nid;talk;\n1;1,5;\n2;2;\n3;7,25;\n;;", Named, "Title 1, EmptyRow 1")]
    [TestCase("2024 report of calls\ntalk\n1.5\n2\n7.25\nEnd of report", "", "Title 1, Footer 1")]
    [TestCase("% made today\n1.5\n# 9\n2\n// 9\n7.25", "", "Comment 3")]
    [TestCase("id,talk\n1,NA\n2,1.5\n3,\n4,2\n5,#N/A\n6,7.25", Named, "BlankCell 3")]
    [TestCase("NaN\n1.5\n\n2\n#N/A\n7.25\n\n", "", "BlankCell 3")]
    [TestCase("| id | talk |\n|---|---|\n| 1 | 1.5 |\n| 2 | 2 |\n| 3 | 7.25 |\n(3 rows)", Named, "Rule 1, Footer 1")]
    [TestCase("id,talk\n,(s)\n1,1.5\n2,2\n\ufeffid,talk\n3,7.25", Named, "Header 2")]
    [TestCase("id,talk\n1,1.5\n2,2\n3,7.25\nTotal,10.75\nAverage,3.58\nSpread,3.19\nMedian,2", Named, "Total 4")]
    [TestCase("id;talk\n1;1,5\n2;2\n3;7,25\nKopā;10,75", Named, "Total 1")]
    [TestCase("id;talk\n1;1,5\n2;2\n3;7,25\nVidēji;3,6", Named, "Total 1")]
    [TestCase("id,talk\n1,1.5\n2,2\n3,7.25\n,10.75", Named, "Total 1")]
    [TestCase("talk\n1.5\n2\n7.25\n\n10.75", Named, "Total 1")]
    [TestCase("talk,id\n1.5,1\n2,2\n7.25,3\n10.75,合計", Named, "Total 1")]
    [TestCase("talk,id\n1.5,1\n2,2\n7.25,3\nKopā,6", Named, "Footer 1")]
    [TestCase("agent,talk\nAda,1.5\nBo,2\nMax,7.25\nИтого:,10.75\nMin,1.5", Named, "Total 2")]
    [TestCase("agent,talk\nAda,1.5\nSubtotal,1.5\nBo,2\nCy,7.25\nSubtotal,9.25\nGrand total,10.75", Named, "Total 3")]
    [TestCase("id,talk\nTotal,10.75\n1,1.5\n2,2\n3,7.25", Named, "Total 1")]
    [TestCase("id,talk\n1,1.5\n2,soon\nx\n3,2\n4,-1\n5,7.25", "column = 2, skip_lines = ['3-4', 6]", "Listed 3")]
    [TestCase("id,talk\n1,1.5\n2,-1\n3,2\n4,#DIV/0!\n5,7.25", "column = 2, missing = [-1, '#DIV/0!']", "BlankCell 2")]
    [TestCase(
        "team,agent,talk\nA,Ann,1.5\nA,Bo,2\nA,,3.5\nB,Cy,7.25\nB,,7.25\n,,10.75", "column = 3, skip_lines = 4",
        "Total 2, Listed 1")]
    [TestCase(
        "agent,talk\nAda,1.5\nBo,2\nCy,7.25\nKopā,10.75\nVidēji,3.58", "column = 2, skip_lines = 5",
        "Total 1, Listed 1")]
    public void What_is_not_used_is_counted(string text, string keys, string skips)
    {
        Read read = Read.Sample(text, keys);
        Assert.That((read.Values, read.Skips), Is.EqualTo((Values, skips)));
    }

    [TestCase("a,1\nb,2\nc,3", 3)]
    [TestCase("1,1\n2,2\n3,3\n4,6", 4)]
    [TestCase("a,1\nb,3\nc,2", 3)]
    [TestCase("a,5\nb,5\nc,5\nd,5\n,5", 5)]
    [TestCase("a,1\nb,1\nc,2\nd,4\ne,8\nf,16\ng,32", 7)]
    [TestCase("good,1\naverage,4\npoor,2\naverage,9", 4)]
    [TestCase("ok,1\nok,4\ntotal failure,2", 3)]
    public void A_coincidence_is_not_taken_for_a_total(string text, int rows) =>
        Assert.That(Read.Sample("label,talk\n" + text, Named).Values, Has.Length.EqualTo(rows));

    [TestCase("talk\n1 234\n987\n12\u00a0345\n1\u202f000\u202f000", new[] { 1234, 987, 12_345, 1e6 })]
    [TestCase("id;talk\n1;1 234,5\n2;1'000", new[] { 1234.5, 1000 })]
    [TestCase("id,talk\n1,\"1,234\"\n2,\"12,34,567\"", new[] { 1234.0, 1_234_567 })]
    [TestCase("id;talk\n1;1.234\n2;1.000,5", new[] { 1234, 1000.5 })]
    [TestCase("talk\n1.234\n2.345", new[] { 1.234, 2.345 })]
    [TestCase("talk\n27:15:00\n1 days 02:00:01\n2-00:00:00\n0", new[] { 98_100.0, 93_601, 172_800, 0 })]
    public void Large_values_are_read(string text, double[] values) =>
        Assert.That(Read.Sample(text, Named).Values, Is.EqualTo(values));

    [TestCase("id,talk\n1,pending\n2,3", "column = 2", ":2: 'pending'")]
    [TestCase("1,pending\n2,3\n3,4", "column = 2", ":1: 'pending'")]
    [TestCase("name,talk\nAda,pending\nBo,3", "column = 2", ":2: 'pending'")]
    [TestCase("1.5x\n2\n3", "", ":1: '1.5x'")]
    [TestCase("talk\n1\nsoon\n3", "", ":3: 'soon'")]
    [TestCase("talk\n1\n2\n#DIV/0!", "", ":4: '#DIV/0!'")]
    [TestCase("id,talk\n1,2\n2,3\n3,soon", Named, ":4: 'soon'")]
    [TestCase("id,talk\n1,2\n2,3\n3", Named, ":4: '3' has 1 cell")]
    [TestCase("talk\n1\n-2\n3", "", ":3: '-2' is below 0")]
    [TestCase("talk\n1.5\n10.0.0.1\n3", "", ":3: '10.0.0.1'")]
    [TestCase("id;talk\n1;1.5\n2;2,5", Named, ":3: '2,5' has another decimal mark")]
    [TestCase("id;talk\n1;987\n2;1.234", Named, ":3: '1.234' could have")]
    [TestCase("1,5\n2,7", "", ":1: '1,5' can be cut into columns in two ways")]
    [TestCase("1,60\n,60\n3,60", "column = 1", ":1: '1,60' can be cut")]
    [TestCase("1,60\n2,60\n3", "column = 1", ":1: '1,60' can be cut")]
    [TestCase("2024-03-01 08:00:00,250 INFO up", "column = 1", ":1: ")]
    [TestCase("1 100\n2 200", "column = 1", ":1: '1 100' can be cut")]
    [TestCase("a b talk\n1 2 3\n1 3\n1 2 4", "column = 2", ":3: '1 3' has 2 cells")]
    [TestCase("id,talk\n1,2\n2,3", "", ":1: there are several columns: 'id', 'talk'")]
    [TestCase("talk,talk\n1,2", Named, ":1: columns 1 and 2")]
    [TestCase("1,5\nid,talk\n2,3", Named, ":1: '1,5' looks like a row")]
    [TestCase("talk,note\n1,\"a\n2,b\n3,5\"\n4,c", Named, ":2: a quote here is closed on line 4")]
    [TestCase("room,talk\ndesk,1\n#general,2", Named, ":3: '#general,2' could be a comment")]
    [TestCase("id,talk\n1,1\n2,2\n3,4\n?x,100", Named, ":5: '?x,100' could be a total")]
    [TestCase("talk\n3\n1\n4\n1\n5\n9\n23", Named, ":8: '23' could be a total")]
    [TestCase("agent,talk\nAda,1\nBo,2\nTotal,50", Named, ":4: 'Total,50' could be a total")]
    [TestCase("id,talk\n1,1\n\nOther calls\nn,min\n1,7", Named, ":4: 'Other calls'")]
    [TestCase("agent,talk\nTotal,465\nAnn,120\nBo,45\nCy,300", Named, ":2: 'Total,465' could be a total")]
    [TestCase(
        "team,agent,talk\nA,Ann,120\nA,Bo,45\nA,NULL,165\nB,Cy,300\nB,Di,87", Named,
        ":4: 'A,NULL,165' could be a total")]
    [TestCase("agent,talk\nAnn,120\nBo,45\n\nReport ID,88231", Named, ":5: 'Report ID,88231' could be")]
    [TestCase("agent,talk\nAnn,120\nBo,45\nRows:,6", Named, ":4: 'Rows:,6' could be")]
    [TestCase("agent,talk\nA,5\nAnn,2\nBo,3\nB,7\nCy,7\nGrand Total,12", Named, "may hold subtotals")]
    [TestCase("agent,2023,2024\na,120,130\nb,45,50", "column = 3", ":1: 'agent,2023,2024' could be a header")]
    [TestCase("#Fields: n bytes talk\n1 100 2\n#Fields: n talk bytes\n2 3 100", Named, ":3: the columns change")]
    [TestCase("talk\n:45\n3:30", "clock = 'm:ss'", ":2: ':45'")]
    [TestCase("talk\n3:30", "", ":2: '3:30' could be hours and minutes")]
    [TestCase("talk\n5\n0:00:07", "", ":3: this is a time with colons, and line 2 has a plain number")]
    [TestCase("talk\n2024-03-01 08:00:00", "", ":2: this is a date")]
    [TestCase("", "", "is empty")]
    [TestCase("id,talk\n1,NA", Named, "has no numbers or times in column 'talk'. Skipped: 1 blank or NA")]
    public void What_is_doubtful_is_refused_by_its_line(string text, string keys, string message) =>
        Assert.That(() => Read.Sample(text, keys), Throws.TypeOf<ScenarioException>().With.Message.Contains(message));

    [TestCase("1,5\n2,7", "decimal = ','", new[] { 1.5, 2.7 })]
    [TestCase("1,5\n2,7", "column = 1, separator = ','", new[] { 1.0, 2 })]
    [TestCase("talk\n3:30", "clock = 'm:ss'", new[] { 210.0 })]
    [TestCase("talk\n3:30", "clock = 'h:mm'", new[] { 12_600.0 })]
    [TestCase("agent,talk\nAda,1\nTotal,50", "column = 2, keep_lines = 3", new[] { 1.0, 50 })]
    [TestCase("room,talk\ndesk,1\n#general,2", "column = 2, keep_lines = 3", new[] { 1.0, 2 })]
    public void A_key_settles_a_doubt(string text, string keys, double[] values) =>
        Assert.That(Read.Sample(text, keys).Values, Is.EqualTo(values));

    [TestCase("7,soon", "", ":20002: 'soon'")]
    [TestCase("7,1,5", "", ":20002: '7,1,5' has 3 cells")]
    [TestCase("", "7,200010000", ":40003: '7,200010000' could be a total")]
    public void The_short_way_through_a_long_table_misses_nothing(string middle, string foot, string message)
    {
        string rows = string.Concat(Enumerable.Range(1, 20_000).Select(row => $"{row},{row / 2m}\r\n"));
        string padding = string.Concat(Enumerable.Repeat(",\r\n", 100_000));
        string text = $"id,talk\n{rows}{middle}\n{rows}{foot}\n{padding}";
        Assert.That(() => Read.Sample(text, Named), Throws.TypeOf<ScenarioException>().With.Message.Contains(message));
    }

    [TestCase("id,talk\n,ms\n1,250", Named, "set unit = \"ms\"")]
    [TestCase("| id | talk |\n| 1 | 120 |", "column = 2", "so 'id' was read")]
    [TestCase("talk\n5", "", "Only one value")]
    public void What_may_not_be_meant_gets_a_note(string text, string keys, string note) =>
        Assert.That(Read.Sample(text, keys).Summary.Notes, Has.One.Contains(note));

    [Test]
    public void A_stray_byte_does_not_change_how_the_rest_is_read()
    {
        byte[] bytes = [.. "name,Größe\ncaf"u8, 0xe9, .. ",1.5\nb,2\nc,7.25"u8];
        Assert.That(Read.Sample(bytes, "column = 'größe'").Values, Is.EqualTo(Values));
    }

    [Test]
    public void Gzip_is_unpacked_to_its_end_or_refused()
    {
        string numbers = string.Concat(Enumerable.Range(1, 50_000).Select(number => $"{number}\n"));
        byte[] lines = Read.Gzip(Encoding.UTF8.GetBytes(numbers));
        Assert.That(Read.Sample([.. lines, .. lines]).Values, Has.Length.EqualTo(100_000));
        Assert.That(
            () => Read.Sample(lines[..^1000]),
            Throws.TypeOf<ScenarioException>().With.Message.Contains("damaged or cut short"));
    }

    [Test]
    public void A_decimal_becomes_the_double_that_its_text_does()
    {
        var random = new Random(1);
        decimal[] numbers = [.. Enumerable.Range(0, 200_000).Select(_ =>
            new decimal(
                random.Next(),
                random.Next() >> random.Next(32),
                random.Next(2) * random.Next(),
                random.Next(2) == 0,
                (byte)random.Next(29)))];
        Assert.That(numbers.Where(number => Decimals.ToDouble(number) != double.Parse($"{number}", null)), Is.Empty);
        double rounded = Decimals.ToDouble(9_007_199_254_740_993.0000001m);
        Assert.That(rounded, Is.EqualTo(9_007_199_254_740_994), "just past a tie");
    }
}
