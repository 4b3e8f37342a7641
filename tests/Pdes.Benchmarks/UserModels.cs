using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>The models of <c>Pdes.UserModels</c>, built from the packages as a user builds them.</summary>
static class UserModels
{
    const int People = 1_000_000;

    static readonly string Contacts = Path.Combine(Repository.Root, "artifacts", "traces", "contacts.csv");

    public static IEnumerable<Row> Rows() =>
    [
        .. Torus("small", "", "32 8 600 50 32 10000 100000", onOne: 3, onTwo: 5.5),
        .. Torus("large", " --set k=128 --set gap.mean=2400ns --set end=20us", "128 8 2400 50 32 10000 20000", 5, 10),
        .. Torus("light", " --set k=64 --set gap.mean=6000ns", "64 8 6000 50 32 10000 100000"),
        SpeedUp("shop", () => "shop", atLeast: 1.8),
        SpeedUp("sir on a million nodes", () => $"sir --set edges='{WrittenContacts()}'", atLeast: 1.5),
    ];

    static Row[] Torus(string size, string keys, string baselineArguments, double? onOne = null, double? onTwo = null)
    {
        Probe baseline = Probe.Baseline("torus", baselineArguments);
        return
        [
            new($"user's {size} torus, 1 rank : C++", Rate(1, $"{size} torus", () => $"torus{keys}"), baseline, onOne),
            new($"user's {size} torus, 2 ranks : C++", Rate(2, $"{size} torus", () => $"torus{keys}"), baseline, onTwo),
        ];
    }

    static Row SpeedUp(string name, Func<string> arguments, double atLeast) =>
        new($"user's {name}, 2 ranks : 1 rank", Rate(2, name, arguments), Rate(1, name, arguments), atLeast);

    static Probe Rate(int ranks, string name, Func<string> arguments)
    {
        return new(Probe.Rate, Measure) { Work = Probe.On(ranks, $"user's {name}") };

        double Measure(Build build)
        {
            JsonNode result = Build.Run(build.UserModels, ranks, arguments());
            return (double)result["engine"]!["events"]! / Probe.SecondsOf(result) / 1e6;
        }
    }

    /// <summary>By preferential attachment: each person meets the ends of up to 9 earlier edges.</summary>
    static string WrittenContacts()
    {
        string path = Path.GetRelativePath(".", Contacts);
        if (File.Exists(Contacts)) return path;
        var random = new Random(1);
        List<int> ends = [0, 1];
        for (int person = 2; person < People; person++)
        {
            int[] met = [.. Enumerable.Range(0, random.Next(1, 10)).Select(_ => ends[random.Next(ends.Count)])];
            foreach (int other in met.Distinct()) ends.AddRange(person, other);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Contacts)!);
        File.WriteAllLines(Contacts, ends.Chunk(2).Select(edge => $"{edge[0]},{edge[1]}").Prepend("a,b"));
        return path;
    }
}
