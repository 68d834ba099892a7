using System.Collections.Concurrent;

namespace Nanowatt.Processes;

/// <summary>The threshold voltages that a foundry offers side by side.</summary>
internal enum Flavour
{
    Low = -1,
    Standard = 0,
    High = 1,
}

/// <summary>A fabrication process over all its corners and temperatures.</summary>
internal abstract class Technology
{
    /// <summary>Where a design is sized: the typical corner, at this many °C.</summary>
    public const double RoomTemperature = 27;
    public const string Typical = "tt";

    private readonly ConcurrentDictionary<(string, double, Flavour), Process> points = new();

    public abstract string Name { get; }

    /// <summary>Whether its figures come from scaling laws, and not from model cards.</summary>
    public abstract bool IsEstimate { get; }

    public abstract DesignRules Rules { get; }

    /// <summary>Its corners, in lower case, <see cref="Typical"/> among them.</summary>
    public abstract IReadOnlyList<string> Corners { get; }

    /// <summary>The thresholds that it has, the highest first.</summary>
    public virtual IReadOnlyList<Flavour> Flavours => [Flavour.Standard];

    /// <summary>A text that changes whenever its figures do, for the fingerprint of a study.</summary>
    public virtual string Fingerprint => Name;

    /// <summary>The process at one corner and temperature: the same object for the same arguments.</summary>
    public Process At(string corner, double celsius, Flavour flavour = Flavour.Standard)
    {
        if (!Corners.Contains(corner))
        {
            throw new NanowattException(
                $"process {Name} has no corner '{corner}'. Choose from {string.Join(", ", Corners)}."
            );
        }

        return points.GetOrAdd((corner, celsius, flavour), _ => new Process(this, corner, celsius, flavour));
    }

    /// <exception cref="NanowattException">Nothing is known at this temperature.</exception>
    public abstract Devices DevicesAt(string corner, double kelvin, Flavour flavour);
}
