namespace Pdes.Routines;

/// <summary>The fields of a site's LP. A node goes by the index of its first word, and 0 is none.</summary>
struct SiteState
{
    /// <summary>The lists of free nodes, then the state of each part, and then the nodes.</summary>
    public Slots<long> Words;

    public int WordsUsed;

    /// <summary>The last number given to a timer, a ticket or a reply.</summary>
    public long Serial;

    public long EntitiesLaunched;

    /// <summary>The entities that have left, less those that have arrived.</summary>
    public long Emigrants;

    /// <summary>The grants that have a unit of a preemptive pool.</summary>
    public TicketLine Preemptible;

    /// <summary>The first of the lines of those who wait for several pools.</summary>
    public int Groups;

    /// <summary>The entity whose pieces are arriving.</summary>
    public int Incoming;

    /// <summary>The words in use at which to look for a deadlock next.</summary>
    public int InspectPast;
}
