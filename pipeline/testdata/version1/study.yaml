# Stored with its results in format version 1. Never change or rerun this folder. The data is made up.
version: 1
name: stored
inputs:
  wells: wells.csv
  district: district.geojson
  towns: {path: towns.csv, fields: {reach_small: 3, reach_large: 8, p_small: 0.4, p_large: 0.6}}
  school: {path: wells.csv, where: {id: "02"}}
  shops: shops.csv
  plots: plots.csv
  visits: visits.csv
stages:
  dumps: {kind: obnoxious, areas: wells, region: district, count: 2, separation: 5km}
  haul: {kind: matrix, from: wells, to: dumps.sites}
  rides: {kind: carpool, participants: towns, destination: school, min_saving: 1km, max_detour: 4km}
  depot: {kind: weber, demand: towns}
  habits: {kind: huff-fit, demand: towns, stores: shops, visits: visits, decay: exponential, attractiveness_exponent: 1}
  stores: {kind: huff, demand: towns, rivals: shops, candidates: plots, count: 2, fit: habits.parameters}
  entry: {kind: market-entry, demand: towns, rivals: shops, candidates: plots, decay: {exponential: 0.3}}
  lots: {kind: parking, demand: towns, rivals: shops, candidates: plots, budget: 500, income: 1, quality_cost: 30, decay: {exponential: 0.3}}
  rules: {kind: choice-rules, demand: towns, stores: shops, chain: ours, quality: [1, 4], decay: {power: 2}, min_distance: 200m}
  formats: {kind: preferences, zones: towns, candidates: plots, types: [{name: small, fixed_cost: 100}, {name: large, fixed_cost: 300}]}
  queues: {kind: congestion, demand: towns, rivals: shops, candidates: plots, count: 2, capacity: 5, visit_rate: 0.5, decay: {exponential: 0.3}}
output:
  formats: [parquet]
