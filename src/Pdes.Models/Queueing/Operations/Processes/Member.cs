namespace Pdes.Models.Queueing.Operations;

/// <summary>A served job that has yet to leave.</summary>
/// <param name="Onward">The job in its new class.</param>
/// <param name="Part">Of a fork, the first that has not gone.</param>
readonly record struct Leaving(Stay Stay, Customer Onward, int From, long ServedAt, int Part = 0);

/// <summary>A station of a site, with what the others need to know of it.</summary>
struct Member
{
    public Desk Desk;

    /// <summary>The jobs that other stations hold for want of room here, in the order in which they came.</summary>
    public Line<Leaving> Blocked;

    /// <summary>For each job that it holds itself, the station that it waits for.</summary>
    public Line<int> Awaited;

    /// <summary>The jobs that are on their way here.</summary>
    public int Coming;

    public readonly int Jobs => Desk.Present + Coming;

    public readonly bool IsFull(Station station) =>
        Desk.Present + (station.Blocks ? Coming : 0) >= station.Capacity;

    public void StopAwaiting(int station, ref Context<Memo> sim)
    {
        int place = 0;
        while (Awaited.At(place, ref sim) != station) place++;
        Awaited.TakeAt(place, ref sim);
    }
}
