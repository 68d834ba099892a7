namespace Nanowatt.Chains;

/// <summary>What one part of a block takes from the supply.</summary>
public sealed class EnergyAccount
{
    private double spent;
    private double standing;

    internal EnergyAccount(string block, string part)
    {
        Block = block;
        Part = part;
    }

    internal string Block { get; }

    internal string Part { get; }

    /// <summary>
    /// Books energy that depends on activity. Count in the hot loop, and book once for each piece or at the end.
    /// </summary>
    public void Spend(double joules) => spent += joules;

    /// <summary>Books power that flows for the whole run: bias and leakage.</summary>
    public void Draw(double watts) => standing += watts;

    internal double Joules(double duration) => spent + (standing * duration);
}

/// <summary>The energy of a run, by block and part.</summary>
internal sealed class EnergyLedger
{
    private readonly List<EnergyAccount> accounts = [];

    public IReadOnlyList<EnergyAccount> Accounts => accounts;

    public EnergyAccount Account(string block, string part)
    {
        var account = accounts.Find(open => open.Block == block && open.Part == part);
        if (account is null)
        {
            account = new EnergyAccount(block, part);
            accounts.Add(account);
        }

        return account;
    }

    /// <summary>The mean power of all blocks over a run of this length.</summary>
    public double Watts(double duration) => accounts.Sum(account => account.Joules(duration)) / duration;
}
