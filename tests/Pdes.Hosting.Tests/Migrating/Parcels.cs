namespace Pdes.Hosting.Tests.Migrating;

/// <summary>What every build's parcel means, however it is stored.</summary>
interface IParcel<TSelf> : IRanked where TSelf : unmanaged
{
    int Id { get; }

    long Weight { get; }

    bool IsUrgent { get; }

    static abstract TSelf Make(int id, long weight, bool isUrgent);
}

readonly record struct Original(int Id, long Weight, Original.Speed Pace, long Check) : IParcel<Original>
{
    internal enum Speed : byte
    {
        Slow,
        Urgent,
    }

    public bool IsUrgent => Pace == Speed.Urgent;

    public (long, long) Rank => (Weight, Id);

    public static Original Make(int id, long weight, bool isUrgent) =>
        new(id, weight, isUrgent ? Speed.Urgent : Speed.Slow, Check: ~weight);
}

readonly record struct Permuted(int Id, long Check, Permuted.Haste Pace, long Weight) : IParcel<Permuted>
{
    internal enum Haste
    {
        Urgent,
        Never,
        Slow,
    }

    public bool IsUrgent => Pace == Haste.Urgent;

    public (long, long) Rank => (~Check, Id);

    public static Permuted Make(int id, long weight, bool isUrgent) =>
        new(id, Check: ~weight, isUrgent ? Haste.Urgent : Haste.Slow, weight);
}

[Dropped("Check")]
readonly record struct Shrunk([Formerly("Weight")] long Mass, int Id, Original.Speed Pace) : IParcel<Shrunk>
{
    public long Weight => Mass;

    public bool IsUrgent => Pace == Original.Speed.Urgent;

    public (long, long) Rank => (Mass, Id);

    public static Shrunk Make(int id, long weight, bool isUrgent) =>
        new(weight, id, isUrgent ? Original.Speed.Urgent : Original.Speed.Slow);
}

readonly record struct Extended(
    [Added(3)] long Three, [Formerly("Id")] long Number, Int128 Weight, Original.Speed Pace, long Check)
    : IParcel<Extended>
{
    public int Id => (int)Number;

    public bool IsUrgent => Pace == Original.Speed.Urgent;

    public (long, long) Rank => (~Check, Id);

    long IParcel<Extended>.Weight => (long)Weight * Three / 3;

    public static Extended Make(int id, long weight, bool isUrgent) =>
        new(3, id, weight, isUrgent ? Original.Speed.Urgent : Original.Speed.Slow, Check: ~weight);
}

readonly record struct Computed(bool IsUrgent, long Grams, int Id) : IParcel<Computed>, IMigrates<Original, Computed>
{
    public long Weight => Grams / 1000;

    public (long, long) Rank => (Weight, Id);

    public static Computed Make(int id, long weight, bool isUrgent) => new(isUrgent, 1000 * weight, id);

    public static Computed Migrate(Original former) => Make(former.Id, former.Weight, former.IsUrgent);
}
