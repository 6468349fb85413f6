//! Groups orders by country, and prints a total for each.

use hopsort::HopSliceExt;

struct Order {
    id: u32,
    country: String,
    cents: u64,
}

fn main() {
    let mut orders = [
        (1, "Peru", 1250),
        (2, "Norway", 8000),
        (3, "Peru", 499),
        (4, "Kenya", 2300),
        (5, "Norway", 150),
    ]
    .map(|(id, country, cents)| Order { id, country: country.to_owned(), cents });

    let countries = orders.hop_group_by_key_ref(|order| order.country.as_str());

    println!("{} countries", countries.len());
    for orders in &countries {
        let cents: u64 = orders.iter().map(|order| order.cents).sum();
        let ids: Vec<u32> = orders.iter().map(|order| order.id).collect();
        println!("{:<8}{:>4}.{:02}  orders {ids:?}", orders[0].country, cents / 100, cents % 100);
    }
}
