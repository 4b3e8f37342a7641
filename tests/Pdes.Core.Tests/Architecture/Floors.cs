namespace Pdes.Core.Tests.Architecture;

/// <summary>
/// The floors of one project, as docs/architecture.md has them. They go by folder, as public types keep their namespace
/// wherever they lie. Files outside all folders are the roof.
/// </summary>
/// <param name="Order">From the bottom. The rooms of one floor are parted by spaces, and a star is any folder.</param>
sealed record Floors(string Project, string[] Order, params (string From, string To)[] AlsoAllowed)
{
    public static readonly Floors Core = new(
        "Pdes.Core",
        [
            "Wording", "Time", "Native", "Randomness", "Statistics", "Transport", "Scenarios",
            "Partitioning", "Modeling", "Kernel", "Arrivals", "Contract", "Engines/*", "Running",
        ],

        // Context and the event loop are two sides of one wall.
        ("Modeling", "Kernel"),

        // An engine and its base.
        ("Engines/Lookback", "Engines/Conservative"),
        ("Engines/LpChannels", "Engines/Conservative"),
        ("Engines/Splitting", "Engines/Segments"));

    public static readonly Floors[] All =
    [
        Core,
        new("Pdes.Data", ["Files", "Values", "Tables Captures", "Traces Schedules", "Graphs Networks"]),
        new(
            "Pdes.Networks",
            [
                "Packets", "Catalogs", "Topologies", "PlugIns", "Traffic Routing", "Accounts", "Plans",
                "Queues Controls Sources Checks", "Tcp RareLosses", "Results",
            ]),
        new(
            "Pdes.Routines",
            ["Code", "Memory", "Declaring", "Running", "Accounts Timelines", "Parts", "Pools", "Diagnosis"]),
        new(
            "Pdes.Hosting",
            [
                "Basics", "Input Output", "Results", "Records", "Checkpoints", "Ranks", "Documents", "Reports",
                "CommandLine", "Studies", "Studies/*", "Commands Library",
            ]),

        // No model names another. The two simulators of queues share what lies around them, and nothing else.
        new(
            "Pdes.Models",
            ["Common", "*", "Queueing/Stations Queueing/Operations"],
            ("Queueing", "Queueing/Stations"),
            ("Queueing", "Queueing/Operations")),
    ];

    /// <summary>Null for a folder that has no floor.</summary>
    public (string Name, int Height)? RoomOf(string path)
    {
        string[] folders = path.Split('/')[..^1];
        if (folders is []) return ("", Order.Length);
        IEnumerable<(string, int)?> rooms =
            from floor in Order.Index()
            from room in floor.Item.Split(' ')
            let parts = room.Split('/')
            where parts.Length <= folders.Length && parts.Zip(folders).All(Matches)
            orderby parts.Length descending
            select ((string, int)?)(string.Join('/', folders[..parts.Length]), floor.Index);
        return rooms.FirstOrDefault();

        static bool Matches((string Part, string Folder) step) => step.Part == "*" || step.Part == step.Folder;
    }

    public bool Forbids(Use use)
    {
        ((string from, int height), (string to, int other)) = (RoomOf(use.File)!.Value, RoomOf(use.DeclaredIn)!.Value);
        return to != from && other >= height && !AlsoAllowed.Contains((from, to));
    }

    public override string ToString() => Project;
}
