using Pdes.Data;
using Pdes.Hosting.Input;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

/// <summary>Reading costs in step with the input. Bytes allocated stand for the cost, as they need no clock.</summary>
public sealed class LargeInputTests
{
    [Test]
    public void Ten_times_the_columns_cost_ten_times_as_much()
    {
        Assert.That(CostOf(3000), Is.LessThan(15 * CostOf(300)));

        static long CostOf(int count)
        {
            int[] all = [.. Enumerable.Range(0, count)];
            string table = $"{string.Join(',', all.Select(column => $"c{column}"))}\n{string.Join(',', all)}";
            string scenario = $"model = 'wide'\ntick = 1\nend = 1\ncolumns = {count}\ndata = '0.csv'";
            (Model model, long bytes) = Load(scenario, table);
            double squares = all.Sum(column => (double)column * column);
            Assert.That(Runs.Run(() => model, new()).Value("sum"), Is.EqualTo(squares));
            return bytes;
        }
    }

    [Test]
    public void A_short_log_costs_less_than_a_megabyte()
    {
        const int Logs = 200;
        IEnumerable<string> stations = Enumerable.Range(0, Logs).Select(index =>
            $"[[stations]]\nname = 's{index}'\nservice = 1\ntrace.file = '{index}.csv'\n");
        string[] logs = [.. Enumerable.Range(1, Logs).Select(gap => $"0\n{gap}\n{3 * gap}")];
        Assert.That(Load("model = 'queueing'\n" + string.Concat(stations), logs).Bytes / Logs, Is.LessThan(1 << 20));
    }

    [Test]
    public void Too_many_classes_are_refused()
    {
        IEnumerable<string> classes = Enumerable.Range(0, 100_000).Select(index => $"[[classes]]\nname = 'c{index}'\n");
        string scenario = $"model = 'queueing'\nend = 1\n{string.Concat(classes)}[[stations]]\nname = 'a'\nservice = 1";
        Assert.That(() => Runs.Load(scenario), Throws.Exception.With.Message.Contains("at most 1000 classes"));
    }

    static (Model Model, long Bytes) Load(string scenario, params string[] files)
    {
        using var scratch = new Scratch();
        using var shelf = new DataShelf();
        foreach ((int index, string text) in files.Index()) scratch.Write($"{index}.csv", text);
        TableNode written = TomlTree.Parse(scenario, "test.toml");
        long before = GC.GetAllocatedBytesForCurrentThread();
        Model model = Scenario.Load(written, Runs.Models, new DataFiles(scratch.Folder, new(), shelf)).Model;
        return (model, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
