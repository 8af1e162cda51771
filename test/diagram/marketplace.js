// An online marketplace of 150 services in a dozen modules, with the habits of a real one: a logger and a clock that most
// services need, layers of routes, services and repositories, and features that reach into each other.
import { bind, Container, defineModule, defineScope, lazy, token } from 'tenon-di';

/** Each line is a service, its lifetime if it is not transient, and what it needs. `~` makes a dependency lazy. */
const modules = {
  platform: `
    Config value
    Clock singleton
    Ids singleton: Clock
    Logger singleton: Config Clock
    Metrics singleton: Config
    Tracer singleton: Config Ids
    HttpClient singleton: Config Logger Tracer
    FeatureFlags singleton: HttpClient Logger
    Secrets singleton: Config HttpClient
    EventBus singleton: Logger Metrics
    Scheduler singleton: Clock Logger`,
  storage: `
    DbUrl value
    Pool singleton: DbUrl Secrets Metrics
    Migrations singleton: Pool Logger
    Tx scoped: Pool Tracer
    Redis singleton: Config Secrets
    Cache singleton: Redis Metrics
    Locks singleton: Redis Clock
    BlobStore singleton: HttpClient Secrets
    Outbox scoped: Tx Ids
    OutboxRelay singleton: Pool EventBus Scheduler Logger
    Queue singleton: Redis Logger`,
  accounts: `
    UserRepo scoped: Tx
    AddressRepo scoped: Tx
    SessionStore singleton: Redis Clock
    PasswordHasher singleton: Config
    TokenSigner singleton: Secrets Clock
    OAuthClient singleton: HttpClient Secrets
    Login: UserRepo PasswordHasher SessionStore OAuthClient Logger
    Signup: UserRepo PasswordHasher Outbox ~Notifier Logger
    PasswordReset: UserRepo TokenSigner ~Notifier
    CurrentUser scoped: Request SessionStore UserRepo
    Permissions scoped: CurrentUser Cache
    AddressBook: AddressRepo CurrentUser
    AuditLog scoped: Tx CurrentUser Clock`,
  catalog: `
    ProductRepo scoped: Tx
    CategoryRepo scoped: Tx
    SellerRepo scoped: Tx
    ReviewRepo scoped: Tx
    Thumbnails singleton: BlobStore Queue
    Products: ProductRepo CategoryRepo Cache Logger
    ProductEditor: ProductRepo Permissions Thumbnails Outbox AuditLog
    Categories: CategoryRepo Cache
    Sellers: SellerRepo UserRepo
    Moderation singleton: HttpClient FeatureFlags
    Reviews: ReviewRepo Moderation CurrentUser
    CatalogImport: ProductEditor BlobStore Logger
    ProductPage: Products Reviews Prices Availability`,
  search: `
    SearchClient singleton: HttpClient Config
    Synonyms singleton: BlobStore
    QueryParser singleton: Synonyms
    Ranker singleton: FeatureFlags
    Facets: Categories SearchClient
    Search: QueryParser SearchClient Ranker Facets Metrics
    Suggestions singleton: SearchClient Cache
    Indexer: Products SearchClient Logger
    ClickLog singleton: Queue Clock
    Recommendations: SearchClient ClickLog CurrentUser`,
  pricing: `
    PriceRepo scoped: Tx
    CouponRepo scoped: Tx
    ExchangeRates singleton: HttpClient Cache Clock
    Currencies singleton: ExchangeRates
    TaxTables singleton: BlobStore
    Taxes: TaxTables AddressBook
    Promotions: PriceRepo Clock FeatureFlags
    Coupons: CouponRepo Clock CurrentUser
    Prices: PriceRepo Promotions Currencies
    Commission: Sellers Config
    Quotes: Prices Coupons Taxes ShippingRates Logger`,
  inventory: `
    StockRepo scoped: Tx
    WarehouseRepo scoped: Tx
    SupplierApi singleton: HttpClient Secrets
    Warehouses: WarehouseRepo Cache
    Availability: StockRepo Warehouses
    Reservations: StockRepo Locks Clock Logger
    Forecast: StockRepo Clock
    Restocking: Forecast SupplierApi Outbox Logger
    StockCount: StockRepo AuditLog
    LowStockAlerts: Availability ~Notifier`,
  orders: `
    CartRepo scoped: Redis CurrentUser
    OrderRepo scoped: Tx
    ReturnRepo scoped: Tx
    OrderNumbers singleton: Ids
    OrderStates singleton: Clock
    Carts: CartRepo Products Availability
    Orders: OrderRepo OrderNumbers OrderStates Outbox Logger
    Checkout: Carts Quotes Reservations Payments Orders ~Notifier Logger
    Cancellation: Orders Refunds Reservations AuditLog
    Returns: ReturnRepo Orders Refunds Labels
    OrderHistory: OrderRepo CurrentUser
    Fulfilment: Orders Shipments Invoices Logger
    AbandonedCarts: CartRepo Clock ~Notifier
    Subscriptions: Checkout Clock Logger`,
  payments: `
    PaymentRepo scoped: Tx
    Ledger scoped: Tx Clock
    CardGateway singleton: HttpClient Secrets Logger
    BankGateway singleton: HttpClient Secrets Logger
    FraudCheck: HttpClient CurrentUser Metrics
    Idempotency singleton: Redis
    Payments: PaymentRepo CardGateway FraudCheck Idempotency Ledger Logger
    Refunds: PaymentRepo CardGateway Ledger AuditLog
    Payouts: Ledger BankGateway Commission
    PdfWriter singleton
    Invoices: Ledger Taxes PdfWriter BlobStore
    Reconciliation: Ledger BankGateway CardGateway Logger
    Disputes: PaymentRepo ~Orders Logger`,
  shipping: `
    ShipmentRepo scoped: Tx
    PostApi singleton: HttpClient Secrets
    CourierApi singleton: HttpClient Secrets
    Carriers singleton: PostApi CourierApi FeatureFlags
    Geocoder singleton: HttpClient Cache
    Packing: Products
    ShippingRates: Carriers Packing Geocoder
    Labels: Carriers BlobStore
    Customs: Products Currencies
    Shipments: ShipmentRepo Labels Customs Warehouses Logger
    Tracking: ShipmentRepo Carriers ~Notifier`,
  notifications: `
    SmtpUrl value
    Mailer singleton: SmtpUrl Logger
    SmsSender singleton: HttpClient Secrets
    PushSender singleton: HttpClient Secrets
    Translations singleton: BlobStore
    Templates singleton: Translations
    Preferences scoped: Tx
    Throttle singleton: Redis Clock
    Notifier: Preferences Templates Mailer SmsSender PushSender Throttle Logger
    Newsletter: UserRepo Templates Mailer Queue`,
  web: `
    RateLimiter singleton: Redis Clock
    ErrorPages singleton: Logger Translations
    HealthRoutes singleton: Pool Redis
    LoginRoutes: Login Signup PasswordReset RateLimiter
    ProfileRoutes: AddressBook Preferences
    ProductRoutes: ProductPage Categories Recommendations
    ReviewRoutes: Reviews RateLimiter
    SearchRoutes: Search Suggestions
    CartRoutes: Carts Quotes
    CheckoutRoutes: Checkout RateLimiter Logger
    OrderRoutes: OrderHistory Cancellation Tracking
    ReturnRoutes: Returns
    SubscriptionRoutes: Subscriptions
    SellerRoutes: ProductEditor CatalogImport Payouts
    WarehouseRoutes: StockCount Fulfilment Permissions
    PaymentWebhooks: Payments Disputes Logger
    CarrierWebhooks: Tracking Logger
    FinanceRoutes: Reconciliation Invoices Permissions
    MarketingRoutes: Newsletter Coupons AbandonedCarts Permissions
    OpsRoutes: Indexer Restocking LowStockAlerts Permissions
    Router: LoginRoutes ProfileRoutes ProductRoutes ReviewRoutes SearchRoutes CartRoutes CheckoutRoutes OrderRoutes ReturnRoutes SubscriptionRoutes
    AdminRouter: SellerRoutes WarehouseRoutes FinanceRoutes MarketingRoutes OpsRoutes`,
};

const Request = token('Request');

function bindingOf(line) {
  const [head, needs = ''] = line.trim().split(': ');
  const [name, lifetime = 'transient'] = head.split(' ');
  const depOf = (word) => (word === 'Request' ? Request : word.startsWith('~') ? lazy(word.slice(1)) : word);
  if (lifetime === 'value') return bind(name).toValue('');
  return bind(name).toFactory(needs.split(' ').filter(Boolean).map(depOf), () => ({}), { lifetime });
}

export const app = new Container([
  defineScope('request', { request: Request }),
  ...Object.entries(modules).map(([name, lines]) => defineModule(name, lines.trim().split('\n').map(bindingOf))),
]);

/** The same with three mistakes: a missing binding, a cycle and a captive dependency. */
export const broken = app.fork(
  [
    'FraudCheck: HttpClient CurrentUser RiskModel',
    'Packing: Products Shipments',
    'Shipments: ShipmentRepo Labels Customs Warehouses ShippingRates Logger',
    'Suggestions singleton: SearchClient Cache Facets',
  ].map(bindingOf),
);
