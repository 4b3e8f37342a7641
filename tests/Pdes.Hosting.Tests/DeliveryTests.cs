using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;
using Pdes.Hosting.Results;
using Pdes.Transport;

namespace Pdes.Hosting.Tests;

public sealed class DeliveryTests
{
    [TestCase(true, true, 1)]
    [TestCase(true, false, 1)]
    [TestCase(false, true, 1)]
    [TestCase(false, false, 0)]
    public void A_result_is_turned_into_JSON_at_most_once(bool printsJson, bool saves, int expected)
    {
        using var scratch = new Scratch();
        using var rank = new RankSession(new SoloTransport(), mpi: null, null!, null!, standardError: null);
        if (saves) rank.OpenFolder(scratch["out"]);
        var kind = SavedKind.Of<Counted>("answer.json", "Answer", _ => []);
        var result = new Counted();

        new Presenter(rank, printsJson, [kind]).Deliver(kind, result, forPeople: _ => { });

        Assert.That(result.Reads, Is.EqualTo(expected));
        string json = "{\n  \"format\": 1,\n  \"answer\": 42\n}\n";
        if (saves) Assert.That(File.ReadAllText(Path.Combine(scratch["out"], "answer.json")), Is.EqualTo(json));
    }

    sealed record Counted : Saved
    {
        internal int Reads { get; private set; }

        public int Answer
        {
            get
            {
                Reads++;
                return 42;
            }
        }
    }
}
